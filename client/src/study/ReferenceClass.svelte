<script lang="ts">
  import { OPTIONS } from '#shared/study/options.ts';
  import Field from '../components/Field.svelte';
  import SelectField from '../components/SelectField.svelte';
  import { columnNamed } from './candidates.ts';
  import type { Editing } from './form.ts';

  const { form, change, shard }: Editing = $props();

  // The target's values in this shard. Other sites may hold more.
  const known = $derived((shard && columnNamed(shard, form.target)?.values) ?? []);
  const classes = $derived([...new Set([...known, form.referenceClass ?? []].flat())]);

  function name({ currentTarget: input }: { currentTarget: HTMLInputElement }) {
    if (input.value.trim()) change({ referenceClass: input.value.trim() });
    input.value = '';
  }
</script>

<div class="fields" data-setting="referenceClass">
  <SelectField
    label={OPTIONS.referenceClass.label}
    hint="The other classes are set against it"
    options={[[null, 'the first in sorted order'] as const, ...classes.map((name) => [name, name] as const)]}
    value={form.referenceClass ?? null}
    onchange={(chosen) => change({ referenceClass: chosen ?? undefined })}
  />
  <Field label="Or a class that your file lacks" hint="Another site must hold it">
    {#snippet children(id)}<input {id} placeholder="its name…" onchange={name} />{/snippet}
  </Field>
</div>
