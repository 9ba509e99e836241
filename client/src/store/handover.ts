import type { Model } from '#shared/model/model.ts';
import { store } from './store.svelte.ts';

const KEY = 'last model';

/** Leaves a model for the scoring page, which opens in another tab. */
export const handOver = (model: Model): Promise<void> => store.write(KEY, model);
export const lastModel = (): Promise<Model | undefined> => store.read<Model>(KEY);
