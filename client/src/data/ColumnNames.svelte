<script lang="ts">
  import { matchKey } from '#shared/data/table.ts';
  import Field from '../components/Field.svelte';
  import Fold from '../components/Fold.svelte';
  import type { Loaded, Shard } from './shard.svelte.ts';

  const { shard, loaded }: { shard: Shard; loaded: Loaded } = $props();

  const MOST_FIELDS = 40;
  const { ownNames, preview } = $derived(loaded.summary);
  const { remapping } = $derived(loaded.source);
  const names = $derived(
    ownNames.map((own) => remapping.columns?.find(({ from }) => from === own)?.to ?? ''),
  );
  let fault = $state('');

  function rename(given: string[]) {
    const next = ownNames.map((own, index) => given[index]?.trim() || own);
    const keys = next.map(matchKey);
    const twice = next.find((_, index) => keys.indexOf(keys[index]) < index);
    fault = twice ? `Two columns cannot both be “${twice}”.` : '';
    if (fault) return;
    const columns = ownNames.flatMap((from, index) =>
      next[index] === from ? [] : { from, to: next[index] },
    );
    // Renamed values go by their column's name, so they follow it.
    const levels = remapping.levels?.map((entry) => ({
      ...entry,
      column:
        next[ownNames.findIndex((own, index) => (names[index] || own) === entry.column)] ?? entry.column,
    }));
    void shard.remap({ ...remapping, columns, levels });
  }

  function renameAll(line: string) {
    const given = line.trim().split(/[,;\t]/.test(line) ? /[,;\t]/ : / +/);
    if (given.length === ownNames.length || line.trim() === '') rename(given);
    else fault = `The file has ${ownNames.length} columns, and that names ${given.length}.`;
  }
</script>

<Fold title="Name the columns" aside="the file has no header">
  <Field label="All names, in order">
    {#snippet children(id)}
      <input
        {id}
        placeholder="age, sex, …"
        value={names.some(Boolean) ? names.join(', ') : ''}
        onchange={(event) => renameAll(event.currentTarget.value)}
      />
    {/snippet}
  </Field>
  {#if fault}<p class="note error" role="alert">{fault}</p>{/if}
  <div class="fields">
    {#each ownNames.slice(0, MOST_FIELDS) as own, index (own)}
      <Field label="Column {own}">
        {#snippet children(id)}
          <input
            {id}
            placeholder="holds {preview.rows.map((cells) => cells[index]).find(Boolean) ?? 'nothing'}"
            value={names[index]}
            onchange={(event) => rename(names.with(index, event.currentTarget.value))}
          />
        {/snippet}
      </Field>
    {/each}
  </div>
</Fold>
