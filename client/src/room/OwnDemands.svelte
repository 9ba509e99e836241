<script lang="ts">
  import { clamp } from '#shared/optim/vectors.ts';
  import { ownLevelsRule, type Demands } from '#shared/privacy/demands.ts';
  import { MAX_MIN_COUNT, type Study } from '#shared/study/study.ts';
  import Check from '../components/Check.svelte';
  import NumberField from '../components/NumberField.svelte';

  interface Props {
    study: Study;
    demands: Demands;
    disabled: boolean;
    onchange: (demands: Demands) => void;
  }
  const { study, demands, disabled, onchange }: Props = $props();
</script>

<div class="fields">
  <NumberField
    label="Ask for a higher minimum"
    hint="The fewest rows that a total may rest on. The largest that anyone asks for applies."
    placeholder={study.minCount ? `the study’s ${study.minCount}` : 'the study has none'}
    min={0}
    max={MAX_MIN_COUNT}
    {disabled}
    value={demands.minCount}
    onchange={(typed) =>
      onchange({ ...demands, minCount: typed && clamp(Math.ceil(typed), 0, MAX_MIN_COUNT) })}
  />
</div>
{#if study.features.some(({ type }) => type !== 'numeric')}
  <Check
    label="Stop if my site alone holds a level"
    hint="Among three or more peers, the run then stops before any of your sums leave."
    {disabled}
    checked={ownLevelsRule(study, demands) === 'stop'}
    onchange={(isOn) => onchange({ ...demands, ownLevels: isOn ? 'stop' : 'allow' })}
  />
{/if}

<style>
  .fields :global(input) {
    max-width: 13rem;
  }
</style>
