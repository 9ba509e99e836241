<script lang="ts">
  /** The name of a column or term, which may wrap between its words though they are joined by a sign. */
  const { text }: { text: string } = $props();
</script>

{#each text.split(/(?<=[_=:]|[a-z]\.)(?=\p{L})|(?<=\p{Ll}{3})(?=\p{Lu}\p{Ll}{2})/u) as word, index (index)}{#if index > 0}<wbr
    />{/if}{word}{/each}
