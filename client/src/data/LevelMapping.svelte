<script lang="ts">
  import { levelKey, matchKey } from '#shared/data/table.ts';
  import Field from '../components/Field.svelte';
  import SelectField from '../components/SelectField.svelte';
  import type { Loaded, Shard } from './shard.svelte.ts';

  const { shard, loaded }: { shard: Shard; loaded: Loaded } = $props();

  const { columns } = $derived(loaded.summary);
  const { remapping } = $derived(loaded.source);
  const choices = $derived(
    columns.flatMap(({ name, values }, index) => (values?.length ? [[index, name] as const] : [])),
  );
  const asked = $derived(
    columns.findIndex(({ name }) => matchKey(name) === matchKey(shard.renaming?.column ?? '')),
  );
  let picked = $derived(asked);
  const index = $derived(choices.find(([index]) => index === picked)?.[0] ?? choices.at(0)?.[0]);
  const column = $derived(index === undefined ? '' : columns[index].name);

  let values = $state.raw<string[]>([]);
  $effect(() => {
    void loaded;
    if (index !== undefined) void shard.ownValues(index).then((own) => (values = own ?? []));
  });

  const entryFor = (from: string) =>
    remapping.levels?.find(
      (entry) => matchKey(entry.column) === matchKey(column) && levelKey(entry.from) === levelKey(from),
    );

  function map(from: string, to: string) {
    const others = (remapping.levels ?? []).filter((entry) => entry !== entryFor(from));
    void shard.remap({ ...remapping, levels: to === from ? others : [...others, { column, from, to }] });
  }
</script>

{#if index === undefined}
  <p class="soft small">No column of this file has few enough values to rename.</p>
{:else}
  <p class="soft small">
    Where other sites write “male” and you write “M”, give their word. Case and padding never matter. An
    emptied field makes the value missing. Your file is not changed.
  </p>
  <SelectField label="Values of" options={choices} value={index} onchange={(choice) => (picked = choice)} />
  <div class="fields">
    {#each values as value (`${column}=${value}`)}
      <Field label="“{value}” becomes">
        {#snippet children(id)}
          <input
            {id}
            placeholder="missing"
            value={entryFor(value)?.to ?? value}
            onchange={(event) => map(value, event.currentTarget.value.trim())}
          />
        {/snippet}
      </Field>
    {/each}
  </div>
{/if}
