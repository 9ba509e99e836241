<script lang="ts">
  import { store } from './store.svelte.ts';

  /** `before` lets a room be left first. */
  const { before }: { before?: () => void } = $props();
  let dialog = $state<HTMLDialogElement>();
  let isOpen = $state(false);
  const id = $props.id();

  async function forget() {
    before?.();
    await store.forget();
    history.replaceState(null, '', '#/');
    location.reload();
  }
</script>

<button class="quiet small" onclick={() => (isOpen = true)}>Forget my data</button>

{#if isOpen}
  <dialog
    class="card"
    aria-labelledby={id}
    bind:this={dialog}
    onclose={() => (isOpen = false)}
    {@attach (node) => node.showModal()}
  >
    <h2 {id}>Forget everything in this browser?</h2>
    <p>
      This erases the identity, partners, rooms, files, results, consents, limits, privacy budgets and log of
      releases that p2d2 has stored here, for every tab, and takes this tab out of its room. The files on your
      disk are not touched.
    </p>
    <div class="row">
      <button onclick={() => dialog?.close()}>Keep it</button>
      <button class="primary" onclick={forget}>Erase it all</button>
    </div>
  </dialog>
{/if}

<style>
  dialog {
    width: min(28rem, 100%);
    color: var(--ink);
    font-size: 0.9375rem;
  }
  dialog::backdrop {
    background: #0008;
  }
</style>
