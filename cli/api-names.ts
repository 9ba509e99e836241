// The names that each function of the API knows. The compiler holds them to the types.
import type { ColumnToken, Detected, ReadControl, ReadOptions } from '#shared/data/options.ts';
import type { Remapping } from '#shared/data/remap.ts';
import { studySchema, type Study } from '#shared/study/study.ts';
import type { FitOptions, RunOptions } from './fit-tables.ts';
import type { Names } from './check-names.ts';
import type { CoordinateOptions } from './coordinate.ts';
import type { HostOptions } from './host-room.ts';
import type { JoinOptions, PlanJoinOptions } from './join-options.ts';

const REMAPPING_FLAGS = {
  rename: 'Call remapTable(table, { columns: [{ from, to }] }).',
  recode: 'Call remapTable(table, { levels: [{ column, from, to }] }).',
};

const TOKEN: Names<ColumnToken> = { known: { column: 'needed', token: 'needed' } };

/** With those of `detected`, which may be passed back to read another file alike. */
export const READING: Names<ReadOptions & Detected> = {
  known: {
    format: 'option',
    encoding: 'option',
    delimiter: 'option',
    sheet: 'option',
    hidden: 'option',
    skip: 'option',
    header: 'option',
    rowNames: 'option',
    totals: 'option',
    notes: 'option',
    quotes: 'option',
    decimal: 'option',
    dates: 'option',
    percent: 'option',
    na: 'option',
    naIn: TOKEN,
    notNa: TOKEN,
    codes: 'option',
    detectionLimit: 'option',
    rowByRow: 'guard',
    gzip: 'aside',
    sheets: 'aside',
  },
  refused: REMAPPING_FLAGS,
};

export const READ_CONTROL: Names<ReadControl> = { known: { signal: 'aside', onProgress: 'aside' } };

export const REMAPPING: Names<Remapping> = {
  known: {
    columns: { known: { from: 'needed', to: 'needed' } },
    levels: { known: { column: 'needed', from: 'needed', to: 'needed' } },
  },
  refused: REMAPPING_FLAGS,
};

const HOST_SETS_PRIVACY =
  'The host sets the study: check terms.study.privacy in accept, and limit what runs may spend with budget.';

const ANY_SITE = {
  minCount: 'guard',
  loneRows: 'guard',
  ownLevels: 'guard',
  siteResults: 'guard',
  budget: 'guard',
  budgetDelta: 'guard',
  budgetName: 'guard',
  barColumns: 'guard',
  unbarColumns: 'option',
  minPartners: 'guard',
  computedTerms: 'guard',
  unverified: 'guard',
  verified: 'option',
  objection: 'guard',
  ledger: 'guard',
  name: 'aside',
  tellFewRows: 'aside',
  tellReason: 'aside',
  signal: 'aside',
  onFingerprint: 'aside',
  onStatus: 'aside',
  onProgress: 'aside',
  onNotice: 'aside',
} as const;

export const JOINING: Names<JoinOptions> = {
  known: {
    accept: 'needed',
    tellColumns: 'guard',
    ...ANY_SITE,
  },
  refused: {
    ...REMAPPING_FLAGS,
    privacy: HOST_SETS_PRIVACY,
    epsilon: HOST_SETS_PRIVACY,
    delta: HOST_SETS_PRIVACY,
  },
};

export const JOINING_PLANS: Names<PlanJoinOptions> = {
  ...JOINING,
  known: { ...JOINING.known, accept: 'guard', acceptPlan: 'needed', plan: 'guard', stay: 'option' },
};

const ROOM = { server: 'option', link: 'option', sites: 'needed', onLink: 'needed' } as const;

export const HOSTING: Names<HostOptions> = { known: { ...ANY_SITE, ...ROOM, acceptPlan: 'needed' } };

export const COORDINATING: Names<CoordinateOptions> = {
  known: {
    ...ROOM,
    columns: 'option',
    ledger: 'guard',
    name: 'aside',
    signal: 'aside',
    onStatus: 'aside',
    onNotice: 'aside',
  },
};

/** The parts of a valibot schema that hold others. */
interface Nesting {
  type: string;
  wrapped?: Nesting;
  item?: Nesting;
  entries?: Record<string, Nesting>;
}

/** The names in an object's schema, so that a new study option needs no line here. */
function namesIn({ wrapped, item, entries }: Nesting): Names | undefined {
  const inner = wrapped ?? item;
  if (inner) return namesIn(inner);
  if (!entries) return undefined;
  const roles = Object.entries(entries).map(([name, schema]) => [name, namesIn(schema) ?? 'option']);
  return { known: Object.fromEntries(roles) };
}

const PRIVACY: Names<NonNullable<Study['privacy']>> = {
  known: { epsilon: 'guard', delta: 'guard', colluders: 'guard' },
  refused: {
    sharedNoise: 'Write privacy: { epsilon, colluders }.',
    range: 'Write ranges, beside privacy.',
    ranges: 'Write it beside privacy.',
    levels: 'Write it beside privacy.',
  },
  guards: true,
};

const CROSS_VALIDATION: Names<NonNullable<Study['crossValidation']>> = {
  known: { folds: 'option', rule: 'option' },
  refused: { cvRule: 'Write crossValidation: { folds, rule }.', seed: 'Write it beside crossValidation.' },
};

const IN_THE_PLAN = 'Write it in the plan.';

export const RUNNING: Names<RunOptions> = {
  known: {
    agents: 'option',
    topology: 'option',
    seed: 'option',
    keepCoding: 'option',
    loneRows: 'guard',
    signal: 'aside',
    onNotice: 'aside',
    onSite: 'aside',
  },
  refused: { privacy: IN_THE_PLAN, epsilon: IN_THE_PLAN, minCount: IN_THE_PLAN, sameRows: IN_THE_PLAN },
};

export const FITTING: Names<FitOptions> = {
  known: {
    ...(namesIn(studySchema) as Names<Study>).known,
    privacy: PRIVACY,
    crossValidation: CROSS_VALIDATION,
    minCount: 'guard',
    // Names, where a study has objects.
    features: 'option',
    ignore: 'option',
    categorical: 'option',
    references: 'option',
    ranges: 'option',
    levels: 'option',
    agents: 'option',
    topology: 'option',
    keepCoding: 'option',
    loneRows: 'guard',
    signal: 'aside',
    onNotice: 'aside',
    onSite: 'aside',
  },
  refused: {
    ...REMAPPING_FLAGS,
    epsilon: 'Write privacy: { epsilon }.',
    delta: 'Write privacy: { epsilon, delta }.',
    sharedNoise: 'Write privacy: { epsilon, colluders }.',
    cv: 'Write crossValidation: { folds }.',
    cvRule: 'Write crossValidation: { folds, rule }.',
    bounds: 'Write lower and upper.',
    nonnegative: 'Write lower: 0.',
    reference: 'Write references.',
    range: 'Write ranges.',
    tol: 'Write tolerance.',
  },
};
