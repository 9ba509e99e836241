<script lang="ts">
  import type { Remote } from 'comlink';
  import { untrack } from 'svelte';
  import { adjustable, type ChosenSteps, type Entrant } from '#shared/lab/entrants.ts';
  import { isPublished } from '#shared/optim/methods/index.ts';
  import type { StepSizes } from '#shared/optim/methods/method.ts';
  import { counted } from '#shared/wording.ts';
  import NumberField from '../components/NumberField.svelte';
  import type { LabWorker } from '../worker/lab.worker.ts';
  import { fragmentFor, stepsIn, withSteps, type Settings } from './settings.ts';
  import { StepSearch } from './step-search.svelte.ts';

  interface Props {
    lab: Remote<LabWorker>;
    settings: Settings;
    /** Stands for the data, which the settings only name. */
    data: unknown;
    isReady: boolean;
    onsearch: () => void;
    change: (changes: Partial<Settings>) => void;
  }
  const { lab, settings, data, isReady, onsearch, change }: Props = $props();

  const STEP_NAMES = ['mu', 'alpha'] as const;
  const search = new StepSearch(
    untrack(() => lab),
    (searches) => {
      const found = Object.entries(searches).flatMap(([name, { best }]) =>
        best ? [[name, best.steps]] : [],
      );
      change(withSteps(settings, Object.fromEntries(found) as ChosenSteps));
    },
  );
  const chosen = $derived(stepsIn(settings));
  const isSearching = $derived(search.state === 'searching');
  const problem = $derived(fragmentFor({ ...settings, steps: [] }));
  $effect(() => {
    void [problem, data];
    return () => search.forget();
  });

  function set(entrant: Entrant, name: keyof StepSizes, size?: number) {
    search.forget();
    change(withSteps(settings, { [entrant]: { ...chosen[entrant], [name]: size } }));
  }

  function toggleSearch() {
    if (isSearching) return search.end('stopped');
    onsearch();
    void search.start();
  }

  function clear() {
    search.forget();
    change({ steps: [] });
  }

  function findings(entrant: Entrant): string {
    if (Object.values(chosen[entrant] ?? {}).includes(0)) return 'A step of 0 counts as automatic.';
    const { trials, best } = search.searches[entrant] ?? {};
    if (trials === undefined) return '';
    const tried = counted(trials, 'trial');
    if (best) return `Best of ${tried}: ${counted(best.rounds, 'round')}`;
    return `${tried}, and none ${search.state === 'done' ? 'reached' : 'has reached'} 10⁻¹²`;
  }
</script>

<section class="card" aria-label="Steps">
  <h2>Steps μ and α</h2>
  <p class="soft small">
    The automatic steps are safe, and so are slow. The paper compares methods at their best steps. The search
    finds those by the fewest rounds to an error of 10⁻¹², which takes knowing the answer; its trials are not
    charged in the race.
  </p>
  <div class="row">
    <button
      disabled={!isSearching && !(isReady && settings.methods.some(isPublished))}
      onclick={toggleSearch}
    >
      {isSearching ? 'Stop the search' : 'Search for the best steps'}
    </button>
    <button class="quiet" disabled={settings.steps.length === 0 || isSearching} onclick={clear}>
      Use automatic steps
    </button>
  </div>
  {#if search.fault}<p class="note error" role="alert">{search.fault}</p>{/if}
  <div class="methods">
    {#each settings.methods as entrant (entrant)}
      {@const method = adjustable(entrant)}
      {#if method}
        <fieldset>
          <legend>{method.title}</legend>
          <div class="pair">
            {#each STEP_NAMES.slice(0, method.hasAlpha ? 2 : 1) as name (name)}
              <NumberField
                label={name === 'mu' ? 'μ' : 'α'}
                min={0}
                placeholder="auto"
                disabled={isSearching}
                value={chosen[entrant]?.[name]}
                onchange={(size) => set(entrant, name, size)}
              />
            {/each}
          </div>
          <p class="soft small">{findings(entrant)}</p>
        </fieldset>
      {/if}
    {/each}
  </div>
</section>

<style>
  .methods {
    display: grid;
    grid-template-columns: repeat(auto-fill, minmax(13rem, 1fr));
    align-items: start;
    gap: var(--gap);
  }
  .pair {
    display: grid;
    grid-template-columns: repeat(2, minmax(0, 1fr));
    gap: 0.6rem;
  }
</style>
