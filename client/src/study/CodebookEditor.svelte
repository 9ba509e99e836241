<script lang="ts">
  import { LEAST_ROWS } from '#shared/study/codebook-draft.ts';
  import { expectedInFull, type Codebook } from '#shared/study/codebook.ts';
  import type { Study } from '#shared/study/study.ts';
  import Check from '../components/Check.svelte';
  import Scroller from '../components/Scroller.svelte';
  import type { Shard } from '../data/shard.svelte.ts';

  interface Props {
    study: Study;
    shard: Shard;
    onchange: (codebook?: Codebook) => void;
  }
  const { study, shard, onchange }: Props = $props();

  let namesRare = $state(false);
  let withheld = $state.raw<string[]>([]);
  let drafted = $state.raw<Codebook>([]);
  $effect(() => {
    let isCurrent = true;
    if (shard.loaded)
      void shard.draftCodebook(study, namesRare).then((next) => isCurrent && (drafted = next));
    return () => (isCurrent = false);
  });

  // What is shared stays as the host saw it, whatever becomes of the file.
  const shared = $derived(study.codebook);
  const offered = $derived(drafted.filter(({ column }) => !withheld.includes(column)));
  const others = $derived(study.features.length + (study.exposure === null ? 1 : 2) - (shared?.length ?? 0));

  function choose(column: string, isOn: boolean) {
    withheld = isOn ? withheld.filter((other) => other !== column) : [...withheld, column];
  }
</script>

<p class="soft small">
  A codebook tells everyone in the room which values the study expects, so that each site can check its own
  coding in private. One made from your file has rounded ranges, and no value that fewer than {LEAST_ROWS} rows
  hold unless you ask.
</p>
{#if (shared ?? drafted).length > 0}
  <Scroller label={shared ? 'What is shared' : 'What would be shared'} height="16rem">
    <dl class="facts">
      {#each shared ?? drafted as expected (expected)}
        {@const { column } = expected}
        <dt>
          {#if shared}{column}{:else}
            <Check
              label={column}
              checked={!withheld.includes(column)}
              onchange={(isOn) => choose(column, isOn)}
            />
          {/if}
        </dt>
        <dd>{!shared && withheld.includes(column) ? 'not shared' : expectedInFull(expected)}</dd>
      {/each}
    </dl>
  </Scroller>
{:else}
  <p class="soft small">Your file gives nothing to list.</p>
{/if}
{#if !shared}
  <Check label="Name rare values too" checked={namesRare} onchange={(isOn) => (namesRare = isOn)} />
{/if}
{#if study.privacy}
  <p class="note warning">A codebook made from your file has no noise: ε does not cover it.</p>
{/if}
<div class="row">
  {#if shared}
    <button onclick={() => onchange(undefined)}>Stop sharing</button>
    <span class="soft small">
      {others > 0 ? `It leaves out ${others} of the study’s columns.` : ''} To make it anew from your file, stop
      and share again.
    </span>
  {:else}
    <button class="primary" disabled={offered.length === 0} onclick={() => onchange(offered)}>
      Share this codebook
    </button>
  {/if}
</div>

<style>
  dl {
    align-items: center;
    overflow-wrap: anywhere;
  }
</style>
