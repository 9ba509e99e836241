<script lang="ts">
  import { INDENT } from '#shared/record/blocks.ts';
  import Name from '../components/Name.svelte';

  const { name }: { name: string } = $props();
</script>

<th scope="row" class:indented={name.startsWith(INDENT)} style:--letters={name.length}>
  <span><Name text={name.trimStart()} /></span>
</th>

<style>
  th {
    white-space: normal;
  }
  .indented {
    padding-left: 1em;
  }
  /* A table that scrolls would otherwise give each word a line. */
  span {
    display: block;
    min-width: min(var(--letters) * 0.4em, 8em);
  }
</style>
