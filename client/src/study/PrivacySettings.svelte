<script lang="ts">
  import { OPTIONS } from '#shared/study/options.ts';
  import Check from '../components/Check.svelte';
  import NumberField from '../components/NumberField.svelte';
  import type { Editing } from './form.ts';

  const { form, change }: Editing = $props();

  /** Differential privacy releases no exact total, so it rules out what needs one, until it is switched off again. */
  let setAside: Partial<Editing['form']> = {};

  function switchTo(isOn: boolean): void {
    if (!isOn) return change({ ...setAside, privacy: null });
    const { crossValidation, method, mu, alpha } = form;
    setAside = { crossValidation, method, mu, alpha };
    change({ privacy: { epsilon: 1 }, crossValidation: null, method: 'p2d2' });
  }
</script>

<div data-setting="privacy">
  <Check
    label={OPTIONS.privacy.label}
    hint="Adds noise, so that no single row can be told from anything a site sends. The model is then approximate, and needs thousands of rows to be good."
    checked={Boolean(form.privacy)}
    onchange={switchTo}
  />
</div>
{#if form.privacy}
  {@const { epsilon, delta, colluders } = form.privacy}
  <div class="fields">
    <NumberField
      label="Epsilon (ε)"
      hint="For each run. Less is more private."
      min={0}
      passesFaults
      value={Number.isNaN(epsilon) ? undefined : epsilon}
      onchange={(epsilon = NaN) => change({ privacy: { epsilon, delta, colluders } })}
    />
    <NumberField
      label="Delta (δ)"
      placeholder="0.000001"
      min={0}
      passesFaults
      value={delta}
      onchange={(delta) => change({ privacy: { epsilon, delta, colluders } })}
    />
  </div>
  <Check
    label="Share the noise among the sites"
    hint="Each site adds only a part, under the masks. With three or more the model is closer, but each relies on the others."
    checked={colluders !== undefined}
    onchange={(isOn) => change({ privacy: { epsilon, delta, colluders: isOn ? 1 : undefined } })}
  />
  {#if colluders !== undefined}
    <div class="fields">
      <NumberField
        label="Colluders to tolerate"
        hint="ε holds against this many peers together, and no more."
        min={1}
        isWhole
        passesFaults
        value={Number.isNaN(colluders) ? undefined : colluders}
        onchange={(colluders = NaN) => change({ privacy: { epsilon, delta, colluders } })}
      />
    </div>
  {/if}
{/if}
