<script lang="ts">
  import type { Remote } from 'comlink';
  import { onDestroy, untrack } from 'svelte';
  import { prefersReducedMotion } from 'svelte/motion';
  import { titleOf, type Entrant } from '#shared/lab/entrants.ts';
  import type { StudyOptions } from '#shared/study/draft.ts';
  import { counted } from '#shared/wording.ts';
  import LogPlot from '../components/LogPlot.svelte';
  import type { Shard } from '../data/shard.svelte.ts';
  import { EXAMPLES } from '../examples/examples.ts';
  import { download } from '../lib/download.ts';
  import type { LabWorker } from '../worker/lab.worker.ts';
  import AgentGraph from './AgentGraph.svelte';
  import { curvesCsv, floored, seriesOf } from './curves.ts';
  import { ownTarget } from './own-target.ts';
  import { Player } from './player.svelte.ts';
  import RaceSettings from './RaceSettings.svelte';
  import { fragmentFor, graphIn, stepsIn, withEdgeToggled, type Settings } from './settings.ts';
  import Standings from './Standings.svelte';
  import StepSettings from './StepSettings.svelte';
  import Theory from './Theory.svelte';
  import Trails from './Trails.svelte';

  interface Props {
    lab: Remote<LabWorker>;
    shard: Shard;
    settings: Settings;
    change: (changes: Partial<Settings>) => void;
  }
  const { lab, shard, settings, change }: Props = $props();
  const player = untrack(() => new Player(lab));
  onDestroy(() => player.pause());

  let plot: LogPlot;
  let picked = $state<Entrant>('p2d2');
  const { snapshot } = $derived(player);
  const data = $derived(settings.data);
  const graph = $derived(graphIn(settings));
  const series = $derived(snapshot ? seriesOf(snapshot) : []);
  const watched = $derived(snapshot?.lanes.find(({ entrant }) => entrant === picked) ?? snapshot?.lanes[0]);
  const loaded = $derived((shard.loaded?.source.example?.name ?? 'own') === data ? shard.loaded : undefined);
  const own = $derived(loaded && data === 'own' ? ownTarget(loaded.summary, settings) : undefined);
  const fault = $derived(
    shard.attempt.state === 'refused' ? shard.attempt.message : (own?.fault ?? player.fault),
  );
  const canMove = $derived(snapshot !== undefined && !snapshot.isOver);

  const options = $derived.by((): StudyOptions | undefined => {
    if (!loaded || own?.fault) return undefined;
    const { l1, l2, seed } = settings;
    const study: StudyOptions =
      data === 'own'
        ? { target: own?.target, positive: own?.positive, l2: 0.01 }
        : { ...EXAMPLES[data].study };
    return { ...study, l1: l1 ?? study.l1, l2: l2 ?? study.l2, seed };
  });

  $effect(() => {
    const course = { graph, split: settings.split, entrants: settings.methods, steps: stepsIn(settings) };
    player.prepare(options && [options, course]);
  });

  // A visitor who has chosen nothing yet sees the race run by itself, once.
  let mayStart = !prefersReducedMotion.current;
  $effect(() => {
    mayStart &&= fragmentFor(settings) === '#/lab';
    if (!snapshot || !mayStart) return;
    mayStart = false;
    untrack(() => void player.play());
  });

  function progressWords(): string {
    if (snapshot) return `${snapshot.isOver ? 'Finished after ' : ''}${counted(snapshot.clock, 'exchange')}`;
    if (fault) return 'Stopped';
    return options || shard.attempt.state === 'reading'
      ? 'Solving the pooled problem…'
      : 'Waiting for your file';
  }

  async function saveImage() {
    const image = await plot.toImage();
    if (image) download('curves.png', image, 'image/png');
  }
</script>

<div class="bench">
  <div class="stack">
    <section class="card" aria-label="The race">
      <div class="row spread">
        <div class="row">
          <button
            class="primary play"
            disabled={!canMove}
            onclick={() => (player.isPlaying ? player.pause() : player.play())}
          >
            {player.isPlaying ? 'Pause' : 'Play'}
          </button>
          <button disabled={!canMove || player.isPlaying} onclick={() => player.step()}>Step</button>
          <button disabled={!snapshot?.clock} onclick={() => player.reset()}>Reset</button>
          <span class="soft" role="status" aria-busy={player.isPlaying}>{progressWords()}</span>
        </div>
        <div class="row">
          <button
            class="quiet small"
            disabled={!snapshot}
            onclick={() => download('curves.csv', curvesCsv(series), 'text/csv')}
          >
            Export CSV
          </button>
          <button class="quiet small" disabled={!snapshot} onclick={saveImage}>Export image</button>
        </div>
      </div>
      {#if fault}<p class="note error" role="alert">{fault}</p>{/if}
      {#if snapshot && watched?.trails.values.length}
        <Trails title={titleOf(watched.entrant)} trails={watched.trails} followed={snapshot.followed} />
      {/if}
      <div class="row panes">
        <div class="graph">
          <AgentGraph
            {graph}
            errors={watched?.errors}
            flowing={player.isPlaying}
            ontoggle={(edge) => change(withEdgeToggled(settings, edge))}
          />
        </div>
        <div class="curves stack tight">
          <p class="soft small">Σ ‖w − w*‖² / ‖w*‖² over the agents, where w* is the pooled solution</p>
          <LogPlot
            bind:this={plot}
            series={floored(series)}
            label="Error against the pooled solution"
            xLabel="Exchanges"
            height="18rem"
          />
        </div>
      </div>
      {#if snapshot}
        <Standings
          lanes={snapshot.lanes}
          watched={watched?.entrant}
          onwatch={(entrant) => (picked = entrant)}
        />
        <p class="soft small">
          All methods have one finish line, an error below 10⁻¹², and are placed by the exchanges that they
          took to cross it. In a room they would run on until a test of their own told them to stop.
        </p>
        <p class="soft small">
          Each method is charged the exchanges that its models wait for: one a round, and for the self-tuning
          P2D2 and Newton steps also every hop of their network sums. Agreeing on terms and scaling is free
          for all, and so are the steps and stopping tests of the others. An exchange of Newton’s carries a
          matrix, and a round a vector. Plain gradient descent has no dual step, so agents with different rows
          come to rest apart, short of the pooled fit.
        </p>
      {/if}
    </section>
    <StepSettings
      {lab}
      {settings}
      {change}
      data={shard.loaded}
      isReady={snapshot !== undefined}
      onsearch={() => player.pause()}
    />
    {#if snapshot}<Theory guarantee={snapshot.guarantee} />{/if}
  </div>
  <RaceSettings {settings} {shard} {own} {options} {change} />
</div>

<style>
  .bench {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: var(--gap);
  }
  @media (width >= 60rem) {
    .bench {
      grid-template-columns: minmax(0, 1fr) 19rem;
      align-items: start;
    }
  }
  .play {
    min-width: 5.5rem;
  }
  .panes {
    align-items: start;
    gap: var(--gap);
  }
  .graph {
    flex: 2 1 16rem;
    min-width: 0;
  }
  .curves {
    flex: 3 1 19rem;
    min-width: 0;
  }
</style>
