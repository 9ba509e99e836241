<script lang="ts">
  import { abridged, describeStudy } from '#shared/study/describe.ts';
  import type { Study } from '#shared/study/study.ts';
  import Fold from '../components/Fold.svelte';

  /** The terms and details of a description list. */
  const { study }: { study: Study } = $props();
</script>

{#each describeStudy(study) as { label, value } (label)}
  {@const opening = abridged(value)}
  <dt>{label}</dt>
  <dd>
    {opening}
    {#if opening !== value}
      <Fold title="{label} in full">
        <p>{value}</p>
      </Fold>
    {/if}
  </dd>
{/each}
