import { WHEN, type StudyRelease } from '#shared/release/declared/conditions.ts';
import { valueSum } from '#shared/release/declared/fit.ts';

export const GAP_COUNTS = valueSum('counts of missing cells', {
  when: WHEN.imputation,
  holds:
    'Your missing cells in each column, whether you lack it altogether, and for any two columns the rows that have only one, up to the minimum count.',
});

export const IMPUTATION_MODELS: StudyRelease = {
  id: 'sums of the imputation models',
  form: 'masked',
  guard: { after: 'the counts of missing cells, and of all terms in each model’s rows' },
  when: WHEN.imputation,
  holds:
    'Whether each column of numbers has two codes or is positive. For each column with gaps, in every imputation and pass: the products of your columns and outcome, over the rows that have it. No imputed cell is sent.',
  shows:
    'The totals of two imputations differ only by the rows with gaps, and those of two models by the rows that lack a column. Where such rows are few, or one of them is unlike the rest, their other values can show.',
  gist: 'Missing cells are imputed at your site, from pooled models.',
};

export const IMPUTED_FITS: StudyRelease = {
  id: 'sums of the fits to completed rows',
  form: 'masked',
  guard: IMPUTATION_MODELS.guard,
  when: WHEN.imputation,
  holds: 'The moments, gradients, curvature and scores of the study’s model, once for each imputation.',
};
