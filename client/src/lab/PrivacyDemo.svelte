<script lang="ts">
  import type { Remote } from 'comlink';
  import { messageOf } from '#shared/errors.ts';
  import DigitImage from '../components/DigitImage.svelte';
  import SelectField from '../components/SelectField.svelte';
  import { EXAMPLES } from '../examples/examples.ts';
  import type { LabWorker } from '../worker/lab.worker.ts';

  const { lab }: { lab: Remote<LabWorker> } = $props();

  const CASES: { title: string; why: string }[] = [
    {
      title: 'P2D2 as published',
      why: 'The message is the site’s gradient, and the gradient of one row is that row. Its sign gives away the label.',
    },
    {
      title: 'The default protections',
      why: 'Masks and the balanced start hide the label, but features still show through the curvature. Hence the warning to a site with few rows.',
    },
    {
      title: 'Differential privacy',
      why: 'The site clips its gradient and adds noise before it sends anything.',
    },
  ];
  const SHOWN_DIGITS = 500;
  let row = $state(0);
  let epsilon = $state(1);
  const digit = $derived(lab.digit(row));
  // One after the other: the worker has one thread, and the first need not wait for the last.
  const plain = $derived(digit.then(() => lab.eavesdrop(row, 'none', 1)));
  const masked = $derived(plain.then(() => lab.eavesdrop(row, 'default', 1)));
  const noisy = $derived.by(() => {
    const spent = epsilon;
    return masked.then(() => lab.eavesdrop(row, 'differential privacy', spent));
  });
</script>

{#snippet waiting()}<div class="blank soft small">Running…</div>{/snippet}

<section class="card">
  <h2>Can a neighbour redraw your row?</h2>
  <p class="lead soft">
    Four simulated sites fit a model of handwritten digits, and one of them holds a single digit. Its
    neighbour takes the first round message from it that differs from the part common to all, and draws the
    difference. Each picture comes from the transcript of a real run.
  </p>
  <div class="row controls">
    <button onclick={() => (row = (row + 1) % SHOWN_DIGITS)}>Another digit</button>
    <SelectField
      label="Epsilon (ε)"
      options={[0.5, 1, 3, 8, 100].map((value) => [value, String(value)] as const)}
      value={epsilon}
      onchange={(value) => (epsilon = value)}
    />
  </div>
  <div class="cases">
    <figure class="stack tight">
      <h3>What the site holds</h3>
      {#await digit}
        {@render waiting()}
      {:then { image, label }}
        <DigitImage values={image} label="The site’s digit" size="100%" />
        <figcaption class="small">
          <strong>One row, labelled {label}.</strong> <span class="soft">{EXAMPLES.digits.credit}</span>
        </figcaption>
      {:catch error}
        <p class="note error" role="alert">{messageOf(error)}</p>
      {/await}
    </figure>
    {#each [plain, masked, noisy] as run, index (index)}
      {@const { title, why } = CASES[index]}
      <figure class="stack tight" aria-label={title}>
        <h3>{title}</h3>
        {#await run}
          {@render waiting()}
        {:then { image, round, correlation }}
          <DigitImage values={image} label="What the neighbour draws under {title}" size="100%" />
          <figcaption class="small">
            <strong>
              {round ? `Correlation ${correlation.toFixed(2)}, from round ${round}.` : 'No message differed.'}
            </strong>
            <span class="soft">{why}</span>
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
      grid-template-columns: repeat(4, minmax(0, 1fr));
    }
  }
  h3 {
    font-size: 0.85rem;
  }
  .blank {
    display: grid;
    place-items: center;
    aspect-ratio: 1;
    border-radius: var(--radius-small);
    background: var(--sunken);
  }
</style>
