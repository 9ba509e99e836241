<script lang="ts">
  import { mergedLevel } from '#shared/study/merge.ts';
  import Field from '../components/Field.svelte';
  import SelectField from '../components/SelectField.svelte';
  import { columnNamed, usedCandidates, withColumns, type Candidate } from './candidates.ts';
  import type { Editing } from './form.ts';

  const { form, change, shard }: Editing = $props();

  const categories = $derived(usedCandidates(form).filter(({ type }) => type !== 'numeric'));

  /** None where this shard has too many to list. */
  function levelsOf({ name, levels: declared, reference }: Candidate): string[] | undefined {
    const known = (form.privacy && declared) || (shard && columnNamed(shard, name)?.values);
    if (!known) return undefined;
    const merges = form.privacy ? [] : form.merge;
    const levels = known.map((level) => mergedLevel(level, name, merges));
    return [...new Set([...levels, ...(reference === undefined ? [] : [reference])])];
  }

  const choose = (column: Candidate, level: string): void =>
    change({ candidates: withColumns(form, [column], { reference: level || undefined }) });
</script>

{#if categories.length > 0}
  <div class="fields" data-setting="references">
    {#each categories as column (column.name)}
      {@const label = `Reference of ${column.name}`}
      {@const levels = levelsOf(column)}
      {#if levels}
        <SelectField
          {label}
          options={[['', 'the first level'], ...levels.map((level) => [level, level] as const)]}
          value={column.reference ?? ''}
          onchange={(level: string) => choose(column, level)}
        />
      {:else}
        <Field {label}>
          {#snippet children(id)}
            <input
              {id}
              placeholder="the first level"
              value={column.reference ?? ''}
              onchange={({ currentTarget }) => choose(column, currentTarget.value.trim())}
            />
          {/snippet}
        </Field>
      {/if}
    {/each}
  </div>
{/if}

<style>
  .fields {
    grid-template-columns: repeat(auto-fill, minmax(8.5rem, 1fr));
    overflow-wrap: anywhere;
  }
</style>
