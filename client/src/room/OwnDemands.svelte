<script lang="ts">
  import { clamp } from '#shared/optim/vectors.ts';
  import type { Plan } from '#shared/plan/plan.ts';
  import { loneRowsRule, ownLevelsRule, type Demands } from '#shared/privacy/demands.ts';
  import { MAX_MIN_COUNT } from '#shared/study/study.ts';
  import { present } from '#shared/wording.ts';
  import Check from '../components/Check.svelte';
  import NumberField from '../components/NumberField.svelte';

  interface Props {
    plan: Plan;
    demands: Demands;
    disabled: boolean;
    onchange: (demands: Demands) => void;
  }
  const { plan, demands, disabled, onchange }: Props = $props();
  const stopsAtRows = $derived(loneRowsRule(plan, demands) === 'stop');
  const stopsAtLevels = $derived(ownLevelsRule(plan, demands) === 'stop');
  /** An earlier release had a choice for levels alone, which holds until this one is made. */
  const stopsAt = $derived(
    present([stopsAtRows && 'a lone row that you have not accepted', stopsAtLevels && 'such a level']),
  );
</script>

<div class="fields">
  <NumberField
    label="Ask for a higher minimum"
    hint="The fewest rows that a total may rest on. The largest that anyone asks for applies."
    placeholder={plan.minCount ? `the study’s ${plan.minCount}` : 'the study has none'}
    min={0}
    max={MAX_MIN_COUNT}
    isWhole
    {disabled}
    value={demands.minCount}
    onchange={(typed) =>
      onchange({ ...demands, minCount: typed && clamp(Math.ceil(typed), 0, MAX_MIN_COUNT) })}
  />
</div>
<Check
  label="Allow lone rows, and levels that my site alone holds"
  hint={stopsAt.length > 0
    ? `As it is, the run stops at ${stopsAt.join(', or at ')}, before your sums leave.`
    : 'The run goes on, and you rely on the other sites as cover.'}
  {disabled}
  checked={stopsAt.length === 0}
  onchange={(isOn) => onchange({ ...demands, loneRows: isOn ? 'allow' : 'stop', ownLevels: undefined })}
/>

<style>
  .fields :global(input) {
    max-width: 13rem;
  }
</style>
