import { columnVariable, widthOf, type Variable } from '#shared/formula/variables.ts';
import { firstLevels } from '#shared/study/contrasts.ts';
import { formulaOf } from '#shared/study/formula.ts';
import { MAX_TERMS } from '#shared/study/study.ts';
import { InputError } from '#shared/errors.ts';

export type Range = readonly [number, number];

/** How one column of a file is read. */
export type EncodedFeature =
  /** `fill` stands in for a missing cell, and values are cut to `range`. */
  | { name: string; type: 'numeric'; fill?: number; range?: Range }
  /** The first level is the reference. */
  | { name: string; type: 'categorical'; levels: string[] };

/** One factor of a product: a variable, and the names of the numbers that it gives for each row. */
export interface TermFactor {
  variable: Variable;
  /** The index of its first column among the features. */
  feature: number;
  names: string[];
  /** Of a category: the levels before this one have no term. */
  firstLevel?: 0 | 1;
  /** Of a condition: where it does not hold has a term too, which comes first. */
  isSplit?: boolean;
}

export const IF_FALSE = '=FALSE';

/** What R calls one term, such as `cp` or `cp:age`: the neighbouring terms of the model that stem from it. */
export interface TermGroup {
  label: string;
  /** The columns of the file that it reads. */
  columns: string[];
  /** The place of its first term among all terms. */
  first: number;
  names: string[];
  parts: TermFactor[];
}

/** A number that is a term as it is. A wide table has so many that its parts are made only when they are asked for. */
class PlainGroup implements TermGroup {
  constructor(
    readonly label: string,
    readonly first: number,
    private readonly feature: number,
  ) {}

  get columns(): string[] {
    return [this.label];
  }

  get names(): string[] {
    return [this.label];
  }

  get parts(): TermFactor[] {
    return [{ variable: columnVariable(this.label), feature: this.feature, names: this.names }];
  }
}

export function groupsOf(
  features: readonly EncodedFeature[],
  study: Parameters<typeof firstLevels>[2] = { formula: null, intercept: true },
): TermGroup[] {
  if (!study.formula && features.every(({ type }) => type === 'numeric'))
    return features.map(({ name }, j) => new PlainGroup(name, j, j));
  const { terms } = formulaOf(study.formula, features);
  const indices = new Map(features.map(({ name }, index) => [name, index]));
  const firsts = firstLevels(terms, (name) => features[indices.get(name) ?? -1].type !== 'numeric', study);
  let first = 0;
  return terms.map((term, position) => {
    const parts = term.map((variable, at): TermFactor => {
      const { label, columns } = variable;
      const feature = indices.get(columns[0].name) ?? -1;
      const encoded = features[feature];
      if ('request' in variable) {
        const width = widthOf(variable);
        const names = Array.from({ length: width }, (_, k) => (width > 1 ? `${label}${k + 1}` : label));
        return { variable, feature, names };
      }
      if ('quantity' in variable && firsts[position][at] === 0)
        return { variable, feature, names: [label + IF_FALSE, label], isSplit: true };
      if (encoded.type === 'numeric' || 'quantity' in variable) return { variable, feature, names: [label] };
      const firstLevel = firsts[position][at];
      const names = encoded.levels.slice(firstLevel).map((level) => `${label}=${level}`);
      return { variable, feature, names, firstLevel };
    });
    const width = parts.reduce((product, { names }) => product * names.length, 1);
    if ((first += width) > MAX_TERMS) {
      throw new InputError(
        `The study has more terms than the limit of ${MAX_TERMS}. Leave out columns with many levels.`,
      );
    }
    return {
      label: term.map(({ label }) => label).join(':'),
      columns: [...new Set(term.flatMap(({ columns }) => columns.map(({ name }) => name)))],
      first: first - width,
      // The first factor varies fastest.
      names: parts
        .map(({ names }) => names)
        .reduce((sofar, names) => names.flatMap((name) => sofar.map((start) => `${start}:${name}`))),
      parts,
    };
  });
}

export const termNames = (...layout: Parameters<typeof groupsOf>): string[] =>
  groupsOf(...layout).flatMap(({ names }) => names);
