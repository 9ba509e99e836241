import { declaredTable } from '#shared/data/declared.ts';
import { levelKey, matchKey, type Table } from '#shared/data/table.ts';
import { InputError, type Notice } from '#shared/errors.ts';
import {
  FAMILY_FOR_COUNTS,
  FAMILY_FOR_EVENTS,
  FAMILY_FOR_TRIALS,
  familyFor,
  type FamilyName,
} from '#shared/families/index.ts';
import { listed } from '#shared/wording.ts';
import { suggestion } from './columns.ts';
import { draftFormula, loggedOffsets, namedIn } from './formula.ts';
import { idleOptions } from './idle-options.ts';
import { tallyOf } from './levels.ts';
import { unseenMerges } from './merge.ts';
import { hasClasses, hasPositives, isPerClass } from './options.ts';
import {
  classesOf,
  isDeclaredBinary,
  labelOf,
  reasonToLeaveOut,
  sightingsOf,
  typeOf,
  type Sightings,
} from './sightings.ts';
import { checkGuessOfNumbers, eventIn, guessedEvent } from './target-checks.ts';
import { parseStudy, namedColumns, type Feature, type Study, type StudyInput } from './study.ts';
import { outcomeOf } from './outcome.ts';

export interface StudyOptions extends Omit<
  StudyInput,
  'target' | 'loss' | 'features' | 'openEnded' | 'inline'
> {
  /** Needed unless the formula names it. */
  target?: string;
  /** By default logistic for two values, else squared. */
  loss?: FamilyName;
  /** By default every other column that suits. In a formula, they are what a dot stands for. */
  features?: readonly string[];
  ignore?: readonly string[];
  categorical?: readonly string[];
  /** By column: the level that has no term. For a multinomial target, its reference class. */
  references?: Readonly<Record<string, string>>;
  /** For differential privacy, by column: public knowledge that need not be estimated. `*` is every numeric one. */
  ranges?: Readonly<Record<string, [number, number]>>;
  levels?: Readonly<Record<string, string[]>>;
}

const MOST_REASONS = 5;
const FROM_FORMULA = ['entry', 'strata', 'cluster', 'randomIntercept'] as const;

/** Turns a user's choices into a full study, taking the defaults from the tables at hand. */
export function draftStudy(
  given: StudyOptions,
  files: readonly Table[],
): { study: Study; notices: Notice[] } {
  const spellings = sightingsOf(files);
  const left = namedIn(
    given.formula || '1',
    (name) => spellings.get(matchKey(name))?.[0].column.name ?? name,
  );
  // Only their names and types are needed here.
  const inline = declaredTable(
    '',
    left.inline.map((name) => ({ name, type: 'numeric' })),
  ).columns;
  const tables = files.map((file) =>
    inline.length > 0 ? { ...file, columns: [...file.columns, ...inline] } : file,
  );
  const target = given.target ?? left.target;
  if (target === undefined) throw InputError.remedied('Say which column to predict.', { setting: 'target' });
  for (const part of ['event', 'entry', 'cluster', 'strata'] as const)
    if (given[part]?.length && left[part] && matchKey(String(given[part])) !== matchKey(String(left[part])))
      throw new InputError(`The ${part} is "${given[part]}", but the formula has "${left[part]}".`);
  if (given.positive?.length && left.positive && String(given.positive) !== String(left.positive))
    throw new InputError(
      'The formula says which value is an event, and so do the positive values. Give one.',
    );
  if (given.weights && left.weights && given.weights !== left.weights)
    throw new InputError('With cbind(events, others) the trials are the weights, so there can be no others.');
  const options = {
    ...given,
    target,
    weights: left.weights ?? given.weights,
    loss:
      left.weights && (given.loss ?? familyFor(true)) === familyFor(true) ? FAMILY_FOR_TRIALS : given.loss,
    event: given.event ?? left.event,
    positive: left.positive ?? given.positive,
    ...Object.fromEntries(FROM_FORMULA.flatMap((part) => (left[part] ? [[part, left[part]]] : []))),
  };
  const outcome = outcomeOf(options);
  const seen = sightingsOf(tables);
  const keyOf = (name: string): string => {
    if (seen.has(matchKey(name))) return matchKey(name);
    const known = [...seen.values()].map(([{ column }]) => column.name);
    throw new InputError(`${tables[0].name} has no column "${name}". ${suggestion(name, known)}`);
  };
  const sightings = (key: string): Sightings => seen.get(key) ?? [];
  const nameOf = (name: string): string => sightings(keyOf(name))[0].column.name;
  const byColumn = <T>(entries: [string, T][]): Map<string, T> =>
    new Map(entries.map(([name, value]) => [name === '*' ? name : keyOf(name), value]));

  const named = namedColumns(options);
  const reserved = named.map(([, column]) => keyOf(column));
  const ignored = new Set(options.ignore?.map(keyOf));
  const categorical = new Set(options.categorical?.map(keyOf));
  const ranges = byColumn(Object.entries(options.ranges ?? {}));
  const levels = byColumn(Object.entries(options.levels ?? {}));
  const references = byColumn(Object.entries(options.references ?? {}));
  const isOfTarget = options.loss && isPerClass({ loss: options.loss }) && references.has(reserved[0]);
  const referenceClass = isOfTarget ? references.get(reserved[0]) : options.referenceClass;
  if (isOfTarget) references.delete(reserved[0]);
  const asked = options.features?.map(keyOf);
  const clash = asked?.find((key) => reserved.includes(key));
  if (clash !== undefined)
    throw new InputError(
      `"${nameOf(clash)}" is the ${clash === matchKey(options.weights ?? '') ? 'weight' : clash === matchKey(options.cluster ?? '') ? 'cluster' : options.event ? 'time or event' : 'target or exposure'}, so it cannot be a feature.`,
    );

  const notices: Notice[] = [];
  const spent = new Set([...left.spent, ...left.inline, ...(options.strata ?? [])].map(matchKey));
  const all = (): string[] =>
    [...new Set(asked ?? seen.keys())].flatMap((key) => {
      if (reserved.includes(key) || ignored.has(key) || spent.has(key)) return [];
      const name = sightings(key)[0].column.name;
      const reason = asked || categorical.has(key) ? undefined : reasonToLeaveOut(sightings(key));
      if (reason)
        notices.push({ message: `Left out ${name ? `"${name}"` : 'an unnamed column'}: ${reason}.` });
      return reason ? [] : name;
    });
  const featureOf = (name: string, isFactor = false): Feature => {
    const key = keyOf(name);
    const type = isFactor || categorical.has(key) ? 'categorical' : typeOf(sightings(key));
    const range = type === 'numeric' ? (ranges.get(key) ?? ranges.get('*')) : undefined;
    return {
      name,
      type,
      ...labelOf(sightings(key).map(({ column }) => column)),
      ...(range && { range }),
      ...(levels.has(key) && { levels: levels.get(key) }),
      ...(references.has(key) && { reference: references.get(key) }),
    };
  };
  const vocabulary = {
    target: nameOf(options.target),
    all,
    nameOf,
    featureOf,
    ignored: options.ignore?.map(nameOf),
  };
  const terms = options.formula ? draftFormula(options.formula, vocabulary) : undefined;
  const features = terms?.features ?? all().map((name) => featureOf(name));
  const unused = [...references.keys()].find((key) => !features.some(({ name }) => matchKey(name) === key));
  if (unused !== undefined)
    throw new InputError(`"${nameOf(unused)}" is not a feature, so it has no reference level.`);

  if (features.length === 0 && notices.length > 0) {
    const reasons = notices.slice(0, MOST_REASONS).map(({ message }) => message);
    throw InputError.remedied(
      `The study has no feature, since every other column was left out. ${reasons.join(' ')} Declare a column categorical if its values are categories.`,
      { setting: 'categorical' },
    );
  }

  const classes = left.inline.includes(outcome) ? [] : classesOf(tables, outcome);
  const isText = sightings(reserved[0]).some(({ column }) => column.type === 'text');
  const isRowless = files.every(({ columns }) => columns.some(({ declared }) => declared));
  const hasTwoValues = (): boolean =>
    isRowless ? isDeclaredBinary(sightings(reserved[0])) : classes.length === 2;
  const loss =
    options.loss ??
    (options.event ? FAMILY_FOR_EVENTS : undefined) ??
    familyFor(Boolean(options.positive?.length) || isText || hasTwoValues());
  if (!options.loss && !hasClasses({ loss })) notices.push(...checkGuessOfNumbers(tables, options.target));
  if (!options.loss && !hasClasses({ loss }) && loggedOffsets(terms?.formula).length > 0)
    notices.push({
      message: `An offset of a logarithm suggests counts, but no loss was given, so "${options.target}" is fitted by least squares. For counts, choose Poisson loss.`,
      remedies: [{ setting: 'loss', value: FAMILY_FOR_COUNTS }],
    });
  // Under differential privacy no site may name its classes, so the study does.
  const declares =
    options.privacy && hasPositives({ loss }) && !options.positive?.length && classes.length === 2;
  const unseen = options.positive?.filter(
    (value) => !classes.some((known) => levelKey(known) === levelKey(value)),
  );
  if (unseen?.length && !isRowless)
    notices.push({ message: `No row here has the positive value ${listed(unseen)}.` });
  if (declares) notices.push(...guessedEvent(options, classes));

  const study = parseStudy({
    ...options,
    exposure: null,
    ...Object.fromEntries(named.map(([option, column]) => [option, nameOf(column)])),
    positive: declares ? [eventIn(options, classes).event] : options.positive,
    ...(referenceClass !== undefined && { referenceClass }),
    targetRange: options.targetRange ?? ranges.get(reserved[0]),
    loss,
    features,
    formula: terms?.formula,
    inline: left.inline,
    ...(options.effect && { effect: nameOf(options.effect) }),
    ...(options.strata && { strata: options.strata.map(nameOf) }),
    ...(options.subgroups && { subgroups: options.subgroups.map(nameOf) }),
    intercept: terms?.intercept === false ? false : options.intercept,
    openEnded:
      tables.every(({ sparse }) => sparse) && !asked && !terms && ignored.size === 0 && !options.privacy,
  });
  const drafted = [
    !asked && !terms && 'which columns are used',
    features.some(({ type }) => type === 'text') && 'which are categories',
    !options.loss && !options.positive?.length && 'the loss',
    declares && 'the positive value',
  ].filter((part) => part !== false);
  if (study.privacy && drafted.length > 0) {
    notices.push({
      message: `Chosen in view of the rows, and so taken as public: ${drafted.join(', ')}. State them, or use a saved study, for ε to cover the whole run.`,
    });
  }
  const chosen = [...(asked ?? []), ...categorical].filter(
    (key) => !ignored.has(key) && !reserved.includes(key),
  );
  if (study.randomIntercept && sightings('site').some(({ column }) => tallyOf([column]).size > 1))
    notices.push({
      message:
        'In (1 | site), each file or tab is one site. The column "site", which varies within a file, has no part in it.',
    });
  notices.push(...idleOptions(study, chosen.map(nameOf)));
  notices.push(...unseenMerges(study.merge, (column) => sightings(keyOf(column)).map((each) => each.column)));
  return { study, notices };
}
