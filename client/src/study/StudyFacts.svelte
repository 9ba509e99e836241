<script lang="ts">
  import { abridged, describeStudy } from '#shared/study/describe.ts';
  import type { Study } from '#shared/study/study.ts';
  import { counted } from '#shared/wording.ts';
  import Fold from '../components/Fold.svelte';

  /** The terms and details of a description list. */
  const { study }: { study: Study } = $props();

  /** Characters: about three lines on a phone. */
  const FEW_FEATURES = 120;
</script>

{#each describeStudy(study) as { label, value } (label)}
  {@const isFeatures = label === 'Features'}
  {@const opening = abridged(value, isFeatures ? FEW_FEATURES : undefined)}
  <dt>{label}</dt>
  <dd>
    {opening}
    {#if opening !== value}
      <Fold title={isFeatures ? `All ${counted(study.features.length, 'feature')}` : `${label} in full`}>
        <p>{value}</p>
      </Fold>
    {/if}
  </dd>
{/each}
