<script lang="ts">
  import type { Snippet } from 'svelte';

  interface Props {
    label: string;
    height?: string;
    /** Whether a table's first column stays in view while its figures scroll. */
    keepsNames?: boolean;
    children: Snippet;
  }
  const { label, height, keepsNames, children }: Props = $props();

  const ROW_HEIGHT = 24;
  let sign = $state<string>();
  function measure(frame: HTMLElement) {
    const observer = new ResizeObserver(() =>
      // Not at once: the sign changes the layout that is being observed.
      requestAnimationFrame(() => {
        if (frame.scrollWidth > frame.clientWidth + 1) sign = 'Scroll sideways for more →';
        else
          sign =
            frame.scrollHeight > frame.clientHeight + ROW_HEIGHT ? 'Scroll the table for more ↓' : undefined;
      }),
    );
    for (const part of [frame, ...frame.children]) observer.observe(part);
    return () => observer.disconnect();
  }
</script>

<div class="scroller">
  {#if sign}<p class="soft" aria-hidden="true">{sign}</p>{/if}
  <!-- svelte-ignore a11y_no_noninteractive_tabindex (what scrolls must be reachable by keyboard) -->
  <div
    class="frame"
    role="group"
    aria-label={label}
    tabindex="0"
    class:keepsNames
    style:max-height={height}
    {@attach measure}
  >
    {@render children()}
  </div>
</div>

<style>
  .scroller {
    min-width: 0;
  }
  p {
    font-size: 0.75rem;
    text-align: right;
  }
  .frame {
    position: relative;
    isolation: isolate;
    overflow: auto;
    scrollbar-width: thin;
    /* A shade on each side that has more to show, for screens that hide their scrollbars. */
    background:
      linear-gradient(to right, var(--behind, var(--surface)) 50%, transparent) left / 2rem 100% local,
      linear-gradient(to left, var(--behind, var(--surface)) 50%, transparent) right / 2rem 100% local,
      linear-gradient(to right, #8885, transparent) left / 0.7rem 100% scroll,
      linear-gradient(to left, #8885, transparent) right / 0.7rem 100% scroll;
    background-repeat: no-repeat;
  }
  .frame :global(thead th) {
    position: sticky;
    top: 0;
    z-index: 1;
    background: var(--behind, var(--surface));
  }
  .keepsNames :global(th:first-child) {
    position: sticky;
    left: 0;
    padding-right: 0.25rem;
    background: var(--behind, var(--surface));
  }
  .keepsNames :global(thead th:first-child) {
    z-index: 2;
  }
</style>
