<script lang="ts">
  import { OPTIONS } from '#shared/study/options.ts';
  import { exemptibleNames } from '#shared/study/unpenalised.ts';
  import type { Study } from '#shared/study/study.ts';
  import SelectField from '../components/SelectField.svelte';
  import type { Editing } from './form.ts';

  const { form, change, study }: Editing & { study?: Study } = $props();

  // A form that gives no study still shows its choice, which may be the fault.
  const chosen = $derived([...new Set((study ?? form).unpenalised)]);
  const others = $derived(study ? exemptibleNames(study).filter((name) => !chosen.includes(name)) : []);
</script>

<fieldset data-setting="unpenalised">
  <legend>{OPTIONS.unpenalised.label}</legend>
  <div class="row">
    {#each chosen as name (name)}
      <label class="check chip">
        <input
          type="checkbox"
          checked
          onchange={() => change({ unpenalised: chosen.filter((other) => other !== name) })}
        />{name}
      </label>
    {/each}
    <SelectField
      label="Add an unpenalised term"
      options={[[undefined, 'none'], ...others.map((name) => [name, name] as const)]}
      value={undefined}
      onchange={(name) => name !== undefined && change({ unpenalised: [...chosen, name] })}
    />
  </div>
  <p class="soft small">These are exempt from L1 and L2, so a confounder stays in the model.</p>
</fieldset>

<style>
  legend {
    margin-bottom: 0.3rem;
  }
  p {
    margin-top: 0.3rem;
  }
</style>
