<script lang="ts">
  import { matchKey } from '#shared/data/table.ts';
  import { isIndex } from '#shared/study/columns.ts';
  import SelectField from '../components/SelectField.svelte';
  import type { Loaded, Shard } from './shard.svelte.ts';

  const { shard, loaded, wanted }: { shard: Shard; loaded: Loaded; wanted: string[] } = $props();

  const MOST_SHOWN = 12;
  const { ownNames, sparse } = $derived(loaded.summary);
  const { remapping } = $derived(loaded.source);
  const absent = $derived.by(() => {
    const own = new Set(ownNames.map(matchKey));
    return wanted.filter((name) => !own.has(matchKey(name)) && !(sparse && isIndex(name)));
  });
  const spare = $derived.by(() => {
    const taken = new Set(wanted.map(matchKey));
    return ownNames.filter((name) => name !== '' && !taken.has(matchKey(name)));
  });

  const sourceOf = (name: string): string => remapping.columns?.find(({ to }) => to === name)?.from ?? '';
  /** A file without a header has its own place for the names that it was given. */
  const isNamed = $derived(loaded.summary.detected.header === false && absent.every(sourceOf));

  function map(from: string, to: string) {
    const others = (remapping.columns ?? []).filter((entry) => entry.to !== to && entry.from !== from);
    void shard.remap({ ...remapping, columns: from ? [...others, { from, to }] : others });
  }
</script>

{#if absent.length > 0 && spare.length > 0 && !isNamed}
  <div class="note stack tight">
    <h3>Which of your columns does the study mean?</h3>
    <div class="fields">
      <!-- Those still unanswered come into view as others are mapped. -->
      {#each absent.slice(0, MOST_SHOWN + (remapping.columns?.length ?? 0)) as name (name)}
        <SelectField
          label="Your column for “{name}”"
          options={[['', 'none'], ...spare.map((own) => [own, own] as const)]}
          value={sourceOf(name)}
          onchange={(from: string) => map(from, name)}
        />
      {/each}
    </div>
  </div>
{/if}

<style>
  .fields {
    grid-template-columns: repeat(auto-fill, minmax(12rem, 1fr));
    align-items: end;
  }
</style>
