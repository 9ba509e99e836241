// The model file's types, which follow from its schema.
import type * as v from 'valibot';
import type { modelSchema } from './schema.ts';

/** Every peer of a run holds the same one. */
export type Model = v.InferOutput<typeof modelSchema>;

type Field<Name extends keyof Model> = NonNullable<Model[Name]>;

export type Evaluation = Field<'holdout'>;
export type Inference = Field<'inference'>;
export type TermInference = Inference['terms'][number];
export type HazardsTest = Field<'proportionalHazards'>;
export type JointTest = HazardsTest['terms'][number];
export type ChiSquared = Omit<JointTest, 'name'>;
export type Curve = Field<'curves'>[number];
export type Heterogeneity = Field<'heterogeneity'>[string];
export type CrossValidation = Field<'crossValidation'>;
export type Privacy = Field<'privacy'>;
export type Uncertainty = NonNullable<Privacy['uncertainty']>;
export type ClassConfusion = Field<'classConfusion'>;
