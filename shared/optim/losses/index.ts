import { logistic } from './logistic.ts';
import { poisson } from './poisson.ts';
import { squared } from './squared.ts';

export const LOSSES = { logistic, squared, poisson };

export type LossName = keyof typeof LOSSES;
export const LOSS_NAMES = Object.keys(LOSSES) as LossName[];
