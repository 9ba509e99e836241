<script lang="ts">
  interface Props {
    /** The input's accessible name. */
    label: string;
    title?: string;
    hint?: string;
    accept?: string;
    /** One line, for when a file is already there. */
    compact?: boolean;
    disabled?: boolean;
    onfile: (file: File) => void;
  }
  const {
    label,
    title = 'Drop a file here, or choose one',
    hint,
    accept,
    compact,
    disabled,
    onfile,
  }: Props = $props();

  let hovering = $state(false);

  function take(file: File | undefined) {
    hovering = false;
    if (file && !disabled) onfile(file);
  }
</script>

<!-- A file that misses the target would otherwise replace the page. -->
<svelte:window ondragover={(event) => event.preventDefault()} ondrop={(event) => event.preventDefault()} />

<div class="drop" class:hovering class:compact>
  <strong>{title}</strong>
  {#if hint}<span class="soft small">{hint}</span>{/if}
  <input
    type="file"
    aria-label={label}
    title=""
    {accept}
    {disabled}
    ondragenter={() => (hovering = true)}
    ondragleave={() => (hovering = false)}
    ondrop={(event) => take(event.dataTransfer?.files[0])}
    onchange={({ currentTarget }) => {
      take(currentTarget.files?.[0]);
      // So that the same file, once corrected, can be chosen again.
      currentTarget.value = '';
    }}
  />
</div>

<style>
  .drop {
    position: relative;
    display: grid;
    gap: 0.2rem;
    padding: 1.75rem 1rem;
    border: 1.5px dashed var(--outline);
    border-radius: var(--radius-small);
    text-align: center;
  }
  .compact {
    padding: 0.3rem 0.8rem;
    border-width: 1px;
    border-radius: 1.5rem;
    font-size: 0.8125rem;
  }
  strong {
    color: var(--accent);
  }
  .hovering,
  .drop:has(:enabled:hover) {
    border-color: var(--accent);
    background: var(--accent-wash);
  }
  .drop:has(:focus-visible) {
    outline: 2px solid var(--accent);
    outline-offset: 2px;
  }
  input,
  input:disabled {
    position: absolute;
    inset: 0;
    width: 100%;
    height: 100%;
    opacity: 0;
    font-size: 0;
    cursor: pointer;
  }
</style>
