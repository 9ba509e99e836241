<script lang="ts">
  import { encode } from 'uqr';

  const { text, size = '9rem' }: { text: string; size?: string } = $props();

  const code = $derived(encode(text, { border: 3 }));
  const path = $derived(
    code.data.flatMap((row, y) => row.map((isDark, x) => (isDark ? `M${x} ${y}h1v1h-1z` : ''))).join(''),
  );
</script>

<svg
  role="img"
  aria-label="QR code of the invitation"
  viewBox="0 0 {code.size} {code.size}"
  style:width={size}
>
  <path d={path} />
</svg>

<style>
  /* Dark on white in either theme: not every camera reads an inverted code. */
  svg {
    display: block;
    flex: none;
    max-width: 100%;
    border-radius: var(--radius-small);
    background: #fff;
    fill: #111;
    shape-rendering: crispEdges;
  }
</style>
