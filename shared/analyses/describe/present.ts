import type { Description } from '#shared/model/description.ts';
import { tableOne } from './table-one.ts';
import { blocksOf, table, type Block } from '#shared/record/blocks.ts';

export const presentDescription = (description: Description): Block[] =>
  blocksOf(table(tableOne(description)));
