<script lang="ts">
  import { copy } from '../lib/clipboard.ts';

  interface Props {
    label: string;
    /** What it copies, to tell it from other such buttons. */
    subject: string;
    /** By media type. */
    forms: () => Record<string, string>;
  }
  const { label, subject, forms }: Props = $props();
  let verdict = $state<string>();
</script>

<button
  class="quiet small"
  aria-label="{verdict ?? label}: {subject}"
  aria-live="polite"
  onclick={async () => (verdict = (await copy(forms())) ? 'Copied' : 'The browser refused to copy')}
  onblur={() => (verdict = undefined)}
>
  {verdict ?? label}
</button>

<style>
  button {
    align-self: flex-end;
    justify-self: end;
  }
</style>
