<script lang="ts">
  import type { Remote } from 'comlink';
  import { messageOf } from '#shared/errors.ts';
  import { TOPOLOGY_NAMES } from '#shared/graph/topologies.ts';
  import type { Findings, Protection, Scene } from '#shared/lab/eavesdrop/eavesdrop.ts';
  import { verdictOf, type Verdict } from '#shared/lab/eavesdrop/likeness.ts';
  import { counted } from '#shared/wording.ts';
  import DigitImage from '../components/DigitImage.svelte';
  import SelectField from '../components/SelectField.svelte';
  import { EXAMPLES } from '../examples/examples.ts';
  import type { LabWorker } from '../worker/lab.worker.ts';
  import { EPSILONS, SHOWN_DIGITS, type Settings } from './settings.ts';

  interface Props {
    lab: Remote<LabWorker>;
    settings: Settings;
    change: (changes: Partial<Settings>) => void;
  }
  const { lab, settings, change }: Props = $props();

  const CASES: { title: string; protection: Protection; from: 'rounds' | 'totals'; why: string }[] = [
    {
      title: 'P2D2 as published',
      protection: 'published',
      from: 'rounds',
      why: 'With no masks the message holds the site’s gradient, and the gradient of one row is that row.',
    },
    {
      title: 'The default, rounds unmasked',
      protection: 'unmasked',
      from: 'rounds',
      why: 'The balanced start hides the label, but the features show through the curvature.',
    },
    {
      title: 'The default, rounds masked',
      protection: 'default',
      from: 'rounds',
      why: 'The neighbour reads only the sum from all its links. With one link, that hides nothing.',
    },
    {
      title: 'The default’s pooled totals',
      protection: 'default',
      from: 'totals',
      why: 'Every peer gets these, on any graph. If one digit alone inks a pixel, the Hessian shows it.',
    },
    {
      title: 'Differential privacy',
      protection: 'differential privacy',
      from: 'totals',
      why: 'There are no rounds. The site clips its part of each sum, and adds noise before it sends it.',
    },
  ];
  const VERDICTS: Record<Verdict, { answer: string; tone: string; meaning: string }> = {
    redrawn: { answer: 'Yes', tone: 'error', meaning: 'This is your row.' },
    trace: {
      answer: 'Perhaps in part',
      tone: 'warning',
      meaning: 'It is more like your row than like any stranger’s.',
    },
    hidden: { answer: 'No', tone: 'good', meaning: 'It fits a stranger’s digit as well as yours.' },
  };
  const { digit: row, graph: topology, seat, epsilon } = $derived(settings);
  const digit = $derived(lab.digit(row));

  // One run after the other, since the worker has one thread. One that is no longer shown is not begun.
  const runs: Record<string, Promise<Findings>> = {};
  let queue: Promise<unknown> = Promise.resolve();
  const sceneOf = (protection: Protection): Scene => ({
    row,
    topology,
    seat,
    protection,
    ...(protection === 'differential privacy' && { epsilon }),
  });
  function findingsOf(scene: Scene): Promise<Findings> {
    const key = JSON.stringify(scene);
    if (key in runs) return runs[key];
    runs[key] = queue.then(() => {
      if (key === JSON.stringify(sceneOf(scene.protection))) return lab.eavesdrop(scene);
      delete runs[key];
      throw new Error('The settings have changed.');
    });
    queue = Promise.allSettled([runs[key]]);
    return runs[key];
  }
</script>

{#snippet waiting()}<div class="blank soft small">Running…</div>{/snippet}

<section class="card">
  <h2>Can a neighbour redraw your row?</h2>
  <p class="lead soft">
    Seven simulated sites fit a model of handwritten digits. One holds a single digit, and five hold 100 each.
    Its neighbour draws pictures from all that it received in a real run, and you see the one most like the
    hidden digit. Likeness is correlation. Digits resemble each other anyway, so compare it with the likeness
    to strangers: digits of the same class that no site holds. A picture in grey may show a clear digit, but
    it comes mostly from other people’s rows. “No” is this neighbour’s result, and a cleverer one might do
    better.
  </p>
  <div class="row controls">
    <button onclick={() => change({ digit: (row + 1) % SHOWN_DIGITS })}>Another digit</button>
    <SelectField
      label="Topology"
      options={TOPOLOGY_NAMES.map((name) => [name, name] as const)}
      value={topology}
      onchange={(graph) => change({ graph })}
    />
    <SelectField
      label="The neighbour has"
      options={(['fewest', 'most'] as const).map((value) => [value, `the ${value} links`] as const)}
      value={seat}
      onchange={(seat) => change({ seat })}
    />
    <SelectField
      label="Epsilon (ε)"
      options={EPSILONS.map((value) => [value, String(value)] as const)}
      value={epsilon}
      onchange={(epsilon) => change({ epsilon })}
    />
  </div>
  <div class="cases">
    <figure class="stack tight">
      <h3>What the site holds</h3>
      {#await digit}
        {@render waiting()}
      {:then { image, label }}
        <DigitImage values={image} label="The site’s digit" size="12rem" />
        <figcaption class="small">
          <strong>One row, labelled {label}.</strong> <span class="soft">{EXAMPLES.digits.credit}</span>
        </figcaption>
      {:catch error}
        <p class="note error" role="alert">{messageOf(error)}</p>
      {/await}
    </figure>
    {#each CASES as { title, protection, from, why } (title)}
      <figure class="stack tight" aria-label={title}>
        <h3>{title}</h3>
        {#await findingsOf(sceneOf(protection))}
          {@render waiting()}
        {:then findings}
          {@const { image, source, hidden, strangers } = findings[from]}
          {@const verdict = verdictOf(findings[from])}
          {@const { answer, tone, meaning } = VERDICTS[verdict]}
          {@const leaksOthers = from === 'totals' && verdict === 'hidden' && findings.rows.exposed > 0}
          <DigitImage
            values={image}
            label="What the neighbour draws: {title}"
            size="12rem"
            ink={verdict === 'hidden' ? '--outline' : undefined}
          />
          <figcaption class="stack tight small">
            <p class="note {leaksOthers ? 'warning' : tone}">
              <strong>{leaksOthers ? 'Not yours' : answer}.</strong>
              {leaksOthers ? 'But it can redraw some other rows.' : meaning}
            </p>
            <p>
              Likeness {hidden.toFixed(2)}; to strangers {strangers.mean.toFixed(2)}, at most
              {strangers.most.toFixed(2)}.
              {#if from === 'totals'}
                From {source}. They give away {findings.rows.exposed} of all {findings.rows.all} digits whole.
              {:else}
                From {source}, with {counted(findings.links, 'link')}.
              {/if}
              <span class="soft">{why}</span>
            </p>
          </figcaption>
        {:catch error}
          <p class="note error">{messageOf(error)}</p>
        {/await}
      </figure>
    {/each}
  </div>
</section>

<style>
  .lead {
    max-width: 48rem;
  }
  .controls {
    align-items: end;
    gap: 1rem;
  }
  .cases {
    display: grid;
    grid-template-columns: repeat(2, minmax(0, 1fr));
    gap: var(--gap);
  }
  @media (width >= 48rem) {
    .cases {
      grid-template-columns: repeat(3, minmax(0, 1fr));
    }
  }
  figure {
    grid-row: span 3;
    grid-template-rows: subgrid;
  }
  h3 {
    font-size: 0.85rem;
  }
  .blank {
    display: grid;
    place-items: center;
    max-width: 12rem;
    aspect-ratio: 1;
    border-radius: var(--radius-small);
    background: var(--sunken);
  }
</style>
