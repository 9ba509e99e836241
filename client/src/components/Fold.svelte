<script lang="ts">
  import type { Snippet } from 'svelte';

  interface Props {
    title: string;
    /** What is inside, in a few words. */
    aside?: string;
    /** The study's option that it holds, for a remedy to point at. */
    setting?: string;
    open?: boolean;
    children: Snippet;
  }
  let { title, aside, setting, open = $bindable(false), children }: Props = $props();
</script>

<details bind:open data-setting={setting}>
  <summary>
    <span>
      <span class="title">{title}</span>
      {#if aside}<span class="soft small">{aside}</span>{/if}
    </span>
  </summary>
  <!-- Built only when open: it may hold thousands of rows. -->
  {#if open}<div class="stack">{@render children()}</div>{/if}
</details>

<style>
  .title {
    margin-right: 0.3rem;
  }
  .soft {
    display: inline-block;
    font-weight: 400;
  }
  .stack {
    gap: 0.9rem;
  }
</style>
