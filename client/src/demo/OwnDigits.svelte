<script lang="ts">
  import { counted } from '#shared/wording.ts';
  import DigitImage from '../components/DigitImage.svelte';
  import Figures from '../components/Figures.svelte';
  import { FULL_INK, SIDE } from './digit.ts';
  import type { Hand } from './hand.ts';
  import ModelImages from './ModelImages.svelte';
  import { overall } from './reader.ts';
  import type { Glimpse } from './watcher.ts';

  const { hand, glimpse, drawn }: { hand: Hand; glimpse?: Glimpse; drawn: number } = $props();
  const held = $derived(new Intl.ListFormat('en-GB').format(hand.held.map((digit) => `${digit}s`)));
</script>

<section class="card" aria-label="Your digits">
  <div class="stack tight">
    <h2>You hold {hand.held.length < 10 ? `only ${held}` : 'all ten digits'}</h2>
    <div class="thumbnails" role="img" aria-label="Some of your {counted(hand.rows, 'digit')}">
      {#each hand.thumbnails as { pixels }, index (index)}
        {@const isDrawn = index >= hand.thumbnails.length - drawn}
        <DigitImage
          values={pixels}
          side={SIDE}
          size="100%"
          largest={FULL_INK}
          ink={isDrawn ? '--chart-3' : '--ink'}
        />
      {/each}
    </div>
  </div>
  <div class="stack tight scores">
    <Figures
      figures={[
        ['Alone', `${overall(hand.marks)}%`],
        ['With the others', glimpse ? `${overall(glimpse.marks)}%` : '–'],
      ]}
    />
    <p class="soft small">read right, of public test digits that no peer holds</p>
  </div>
  <div class="stack tight">
    <ModelImages {hand} {glimpse} />
    <p class="soft small">
      What your model looks for: ink on green counts for a digit, on orange against it.
    </p>
  </div>
</section>

<style>
  .thumbnails {
    display: grid;
    grid-template-columns: repeat(9, minmax(0, 1fr));
    gap: 2px;
    --radius-small: 3px;
  }
  .scores :global(dd) {
    font-size: 2.6rem;
    line-height: 1.1;
  }
  .scores :global(div + div dd) {
    color: var(--accent);
  }
  @media (width >= 56rem) {
    .card {
      grid-template-columns: minmax(0, 15rem) 14.5rem minmax(0, 1fr);
      align-items: center;
      column-gap: 2rem;
      padding-block: 1rem;
    }
  }
</style>
