<script lang="ts">
  import { abridged, describeStudy } from '#shared/study/describe.ts';
  import type { Study } from '#shared/study/study.ts';
  import Fold from '../components/Fold.svelte';
  import Scroller from '../components/Scroller.svelte';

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
        <Scroller {label} height="16rem">{value}</Scroller>
      </Fold>
    {/if}
  </dd>
{/each}
