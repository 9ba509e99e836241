<script lang="ts">
  import { counted } from '#shared/wording.ts';
  import SelectField from '../components/SelectField.svelte';
  import type { Shard } from '../data/shard.svelte.ts';
  import { DEMONSTRATION } from '../examples/examples.ts';
  import { csvLineOf, DIGITS } from './digit.ts';
  import Pad from './Pad.svelte';
  import { chancesOf, likeliest, type Reader } from './reader.ts';
  import { pixelsOf, type Stroke } from './strokes.ts';

  interface Props {
    shard: Shard;
    alone: Reader;
    /** Absent before a run. */
    shared?: Reader;
    /** A shard cannot change under a run. */
    isFrozen: boolean;
  }
  const { shard, alone, shared, isFrozen }: Props = $props();

  let strokes = $state.raw<Stroke[]>([]);
  let chosen = $state<number>();
  const pixels = $derived(strokes.length > 0 ? pixelsOf(strokes) : undefined);
  const chances = $derived(pixels && chancesOf(shared ?? alone, pixels));
  const label = $derived(chosen ?? (chances ? likeliest(chances) : 0));
  const example = $derived(shard.loaded?.source.example);
  const isBusy = $derived(isFrozen || shard.attempt.state === 'reading');

  function clear() {
    [strokes, chosen] = [[], undefined];
  }

  function add() {
    if (pixels) void shard.add(csvLineOf({ label, pixels }));
    clear();
  }
</script>

<section class="card" aria-label="Draw a digit">
  <div class="row spread">
    <h2>Draw a digit</h2>
    <button class="quiet small" disabled={!pixels} onclick={clear}>Clear</button>
  </div>
  <div class="desk">
    <Pad bind:strokes />
    <div class="stack tight">
      <p class="reading" aria-live="polite">
        <span class="soft small">{shared ? 'The shared model reads' : 'Alone, your model reads'}</span>
        <strong>{chances ? likeliest(chances) : '–'}</strong>
      </p>
      <div class="chances" aria-hidden="true">
        {#each DIGITS as digit (digit)}<span>
            <i style:--chance={chances?.[digit] ?? 0}></i>{digit}
          </span>{/each}
      </div>
      {#if shared && pixels}
        <p class="soft small">Alone, you would read {likeliest(chancesOf(alone, pixels))}.</p>
      {/if}
    </div>
  </div>
  {#if example?.name === DEMONSTRATION}
    <div class="row adding">
      <SelectField
        label="It is a"
        options={DIGITS.map((digit) => [digit, String(digit)] as const)}
        value={label}
        disabled={!pixels}
        onchange={(digit) => (chosen = digit)}
      />
      <button disabled={!pixels || isBusy} onclick={add}>Add to my digits</button>
      {#if example.added}
        <button
          class="quiet"
          disabled={isBusy}
          onclick={() => shard.openExample(example.name, example.shard)}
        >
          Remove my {counted(example.added, 'drawing')}
        </button>
      {/if}
    </div>
    <p class="soft small">
      {#if isFrozen}You can add one once this run is over.{/if}
      A drawing stays on this device. If you add it, it counts in your sums, and a lone one can be worked out from
      them: you are warned before the next run.
    </p>
  {/if}
</section>

<style>
  .desk {
    display: grid;
    grid-template-columns: minmax(0, 13rem) minmax(6.5rem, 1fr);
    align-items: start;
    gap: 0.9rem;
  }
  .reading span {
    display: block;
    line-height: 1.3;
  }
  strong {
    color: var(--accent);
    font: 500 3.2rem/1.1 var(--serif);
    font-variant-numeric: lining-nums;
  }
  .chances {
    display: grid;
    grid-template-columns: repeat(10, minmax(0, 1.5rem));
    gap: 2px;
    color: var(--soft);
    font-size: 0.75rem;
    text-align: center;
  }
  i {
    display: block;
    height: 2.4rem;
    background: linear-gradient(to top, var(--chart-1) calc(100% * var(--chance)), var(--sunken) 0);
  }
  .adding {
    align-items: end;
  }
</style>
