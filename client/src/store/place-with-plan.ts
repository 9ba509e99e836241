// The shapes are spelt out here, so that a later change to a type cannot alter what this step does.
type Stored = Record<string, unknown>;

interface PlaceWithStudy {
  memory: { charter: Stored | null };
  form?: Stored;
  result?: { outcome: { model: Stored & { study: Stored } } };
}

const NAME = 'model';

function outcomeOf({ model, ...own }: NonNullable<PlaceWithStudy['result']>['outcome']): Stored {
  const { study, sites, converged, exchanges } = model;
  const { minCount = null, privacy = null, dropSilentPeers = false, seed = 1 } = study;
  const analyses = [{ name: NAME, kind: 'regression', where: null, spec: study }];
  const steps = { derive: [], include: [], types: [], sameRows: false };
  const plan = { format: 1, ...steps, minCount, privacy, dropSilentPeers, seed, analyses };
  const record = {
    format: 1,
    date: '',
    version: '',
    sites,
    converged,
    exchanges,
    flow: [],
    warnings: [],
    plan,
  };
  return { record: { ...record, results: { [NAME]: model } }, own: { [NAME]: own } };
}

function formOf(study: Stored): Stored {
  const { minCount, privacy, dropSilentPeers } = study;
  const analyses = [{ id: 0, name: NAME, kind: 'regression', study }];
  return {
    title: '',
    derive: [],
    include: [],
    sameRows: false,
    safeguards: { minCount, privacy, dropSilentPeers },
    analyses,
  };
}

/** Consent named a study's digest, which no plan has, so it is asked for again. */
export function placeWithPlan({ memory, form, result, ...place }: PlaceWithStudy): Stored {
  const { plan: agenda, ...charter } = memory.charter ?? {};
  return {
    ...place,
    memory: {
      ...memory,
      charter: memory.charter && { ...charter, agenda },
      consent: null,
      choices: undefined,
    },
    form: form && formOf(form),
    result: result && { ...result, outcome: outcomeOf(result.outcome) },
  };
}
