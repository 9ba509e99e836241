import { endingOf } from './wording/ending.ts';
import type { Model } from '#shared/model/model.ts';
import { blocksOf, text, type Block } from '#shared/record/blocks.ts';

export const presentModel = (model: Model): Block[] => blocksOf(text(endingOf(model)));
