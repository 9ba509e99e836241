<script lang="ts">
  import { withRecodes } from '#shared/data/remap.ts';
  import type { Departure } from '#shared/study/departures.ts';
  import type { Loaded, Shard } from './shard.svelte.ts';

  interface Props {
    departures: Departure[];
    shard: Shard;
    /** The shard that they were found in, so that a second click cannot shift a coding twice. */
    loaded: Loaded;
    disabled: boolean;
  }
  const { departures, shard, loaded, disabled }: Props = $props();

  const MOST_SHOWN = 12;

  function accept({ column, mapping }: Departure) {
    void shard.remap(withRecodes(loaded.source.remapping, column, mapping));
  }
</script>

<section class="note warning stack tight" aria-label="Where your file departs from the study">
  <h3>Where your file departs from the study</h3>
  {#each departures.slice(0, MOST_SHOWN) as departure (departure.column)}
    <div class="stack tight">
      <p>{departure.message}</p>
      {#if departure.mapping.length > 0}
        <div class="row">
          <button
            class="small"
            disabled={disabled || loaded !== shard.loaded}
            onclick={() => accept(departure)}
          >
            Read {departure.mapping.map(([from, to]) => `“${from}” as “${to}”`).join(', ')}
          </button>
        </div>
      {/if}
    </div>
  {/each}
  {#if departures.length > MOST_SHOWN}<p>And {departures.length - MOST_SHOWN} more.</p>{/if}
  <p class="small">
    Only you see this. Accept a suggestion only if it is what your values mean; for any other mapping, use
    <button class="link" onclick={() => shard.showRenaming(departures[0].column)}>Rename values</button>.
  </p>
</section>

<style>
  button {
    white-space: normal;
  }
  .link {
    display: inline;
    min-height: 0;
    padding: 0;
    border: 0;
    background: none;
    color: inherit;
    font: inherit;
    text-decoration: underline;
  }
</style>
