<script lang="ts">
  import type { Remote } from 'comlink';
  import { onDestroy, untrack } from 'svelte';
  import type { Entrant } from '#shared/lab/entrants.ts';
  import type { StudyOptions } from '#shared/study/draft.ts';
  import { counted } from '#shared/wording.ts';
  import LogPlot from '../components/LogPlot.svelte';
  import { Shard } from '../data/shard.svelte.ts';
  import { EXAMPLES } from '../examples/examples.ts';
  import { download } from '../lib/download.ts';
  import { columnNamed, defaultForm } from '../study/form.ts';
  import type { LabWorker } from '../worker/lab.worker.ts';
  import AgentGraph from './AgentGraph.svelte';
  import { curvesCsv, floored, seriesOf } from './curves.ts';
  import { Player } from './player.svelte.ts';
  import RaceSettings from './RaceSettings.svelte';
  import { graphIn, withEdgeToggled, type Settings } from './settings.ts';
  import Standings from './Standings.svelte';
  import Theory from './Theory.svelte';

  interface Props {
    lab: Remote<LabWorker>;
    settings: Settings;
    change: (changes: Partial<Settings>) => void;
  }
  const { lab, settings, change }: Props = $props();
  const [shard, player] = untrack(() => [new Shard(lab), new Player(lab)]);
  onDestroy(() => player.pause());

  let plot: LogPlot;
  let picked = $state<Entrant>('p2d2-plain');
  const { snapshot } = $derived(player);
  const data = $derived(settings.data);
  const graph = $derived(graphIn(settings));
  const series = $derived(snapshot ? seriesOf(snapshot) : []);
  const watched = $derived(snapshot?.lanes.find(({ entrant }) => entrant === picked) ?? snapshot?.lanes[0]);
  const fault = $derived(shard.attempt.state === 'refused' ? shard.attempt.message : player.fault);
  const canMove = $derived(snapshot !== undefined && !snapshot.isOver);

  const options = $derived.by((): StudyOptions | undefined => {
    const { loaded } = shard;
    if (!loaded || (loaded.source.example?.name ?? 'own') !== data) return undefined;
    const { target, l1, l2, seed } = settings;
    const study: StudyOptions =
      data === 'own'
        ? {
            target: columnNamed(loaded.summary, target)?.name || defaultForm(loaded.summary).target,
            l2: 0.01,
          }
        : EXAMPLES[data].study;
    return { ...study, l1: l1 ?? study.l1, l2: l2 ?? study.l2, seed };
  });

  $effect(() => {
    if (data !== 'own') untrack(() => shard.openExample(data));
  });
  $effect(() => {
    const course = { graph, split: settings.split, entrants: settings.methods };
    player.prepare(options && [options, course]);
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
          A published method is charged one exchange a round. P2D2 in a shared metric is charged for its
          set-up and its network sums too.
        </p>
      {/if}
    </section>
    {#if snapshot}<Theory guarantee={snapshot.guarantee} />{/if}
  </div>
  <RaceSettings {settings} {shard} {options} {change} />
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
