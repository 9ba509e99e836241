<script lang="ts">
  import { later } from './later.svelte.ts';

  /** `link` is absent where other devices cannot reach the server. */
  const { link }: { link?: string } = $props();
  let field: HTMLInputElement;
  let isCopied = $state(false);

  async function copy() {
    field.select();
    // Plain http has no clipboard API.
    isCopied = await (navigator.clipboard?.writeText(field.value).then(
      () => true,
      () => false,
    ) ?? document.execCommand('copy'));
  }
</script>

<section class="card" id="invitation" tabindex="-1">
  <h2>Invite the others</h2>
  <div class="invitation">
    {#if link && later.parts}<later.parts.QrCode text={link} size="8.5rem" />{/if}
    <div class="stack tight">
      <input
        readonly
        aria-label="Invitation link"
        value={link ?? location.href}
        bind:this={field}
        onfocus={() => field.select()}
      />
      <div class="row">
        <button class="small" onclick={copy} onblur={() => (isCopied = false)}>
          {isCopied ? 'Copied' : 'Copy link'}
        </button>
        <a class="button small" href={location.href} target="_blank" rel="noopener">Add a tab</a>
      </div>
      <p class="soft small">
        {link
          ? 'Whoever has this link can enter.'
          : 'The server listens on this computer alone, so other devices cannot use this link.'}
      </p>
    </div>
  </div>
</section>

<style>
  .invitation {
    display: flex;
    flex-wrap: wrap;
    justify-content: center;
    align-items: center;
    gap: 0.9rem;
  }
  .stack {
    flex: 1 1 11.5rem;
  }
  input {
    font-size: 0.8125rem;
  }
</style>
