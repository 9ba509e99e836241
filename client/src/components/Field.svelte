<script lang="ts">
  import type { Snippet } from 'svelte';

  /** The control takes the id. Were it inside the label, its options would become part of the label's text. */
  const { label, hint, children }: { label: string; hint?: string; children: Snippet<[string]> } = $props();
  const id = $props.id();
</script>

<div class="field">
  <label for={id}>{label}</label>
  {@render children(id)}
  {#if hint}<span class="soft small">{hint}</span>{/if}
</div>
