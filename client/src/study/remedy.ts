import { matchKey } from '#shared/data/table.ts';
import type { Remedy } from '#shared/errors.ts';
import { featureCandidates, withColumns, type Candidate, type StudyForm } from './candidates.ts';
import { changed } from './form.ts';

/** The settings that the form keeps with each column. */
const BY_COLUMN: Record<string, Partial<Candidate>> = {
  categorical: { type: 'categorical' },
  ignore: { used: false },
  references: { reference: undefined },
};

/** The form with a remedy applied; nothing if the host has more to choose. */
export function remedied(
  form: StudyForm,
  { setting, column, columns, merges = [], value }: Remedy & { setting: string },
): StudyForm | undefined {
  if (columns) {
    const keys = new Set(columns.map(matchKey));
    const rare = form.candidates.filter(({ name }) => keys.has(matchKey(name)));
    const candidates = withColumns(form, rare, BY_COLUMN.ignore);
    return changed(form, { candidates, merge: [...(form.merge ?? []), ...merges] });
  }
  if (column === undefined) {
    if (value === undefined) return undefined;
    return changed(form, { [setting]: setting === 'positive' ? [...form.positive, value] : value });
  }
  const feature = featureCandidates(form).find(({ name }) => matchKey(name) === matchKey(column));
  if (!feature || !BY_COLUMN[setting]) return undefined;
  return changed(form, { candidates: withColumns(form, [feature], BY_COLUMN[setting]) });
}
