<script lang="ts">
  import { fragmentOf } from '#shared/room/invitation.ts';
  import { whenWords } from '../results/run-words.ts';
  import { isHeld } from '../store/holding.ts';
  import { forgetPlace, places, type Place } from '../store/places.ts';

  let all = $state.raw<[string, Place][]>([]);
  const refresh = async () => (all = (await places()).filter(([, { listing }]) => listing));
  void refresh();

  let asked = $state.raw<{ key: string; isOpen: boolean }>();
  async function forget(key: string): Promise<void> {
    await forgetPlace(key);
    await refresh();
  }
</script>

{#if all.length > 0}
  <section class="card">
    <h2>Your rooms in this browser</h2>
    <ul class="stack tight">
      {#each all as [key, { listing, memory }] (key)}
        {@const { secret, title, isHost, seenAt } = listing!}
        {@const name = title || 'A room with no study yet'}
        <li class="row spread">
          <p>
            <a href={fragmentOf(secret)}>{name}</a>
            <span class="soft small">as {memory.name}{isHost ? ', the host' : ''} · {whenWords(seenAt)}</span>
          </p>
          {#if asked?.key !== key}
            <button
              class="quiet small"
              aria-label="Forget {name}"
              onclick={async () => (asked = { key, isOpen: await isHeld(key) })}
            >
              Forget
            </button>
          {:else}
            <div class="note warning row spread">
              {#if asked.isOpen}
                <p>This room is open in another tab. Close that first.</p>
              {:else}
                <p>
                  This erases its link, your place, its results and this browser’s copy of your file.
                  {#if isHost}You stay its host, but can then return only while another member has it open.{/if}
                </p>
                <button class="small" onclick={() => forget(key)}>Erase it</button>
              {/if}
              <button class="quiet small" onclick={() => (asked = undefined)}>Keep it</button>
            </div>
          {/if}
        </li>
      {/each}
    </ul>
  </section>
{/if}

<style>
  ul {
    padding: 0;
    list-style: none;
    overflow-wrap: anywhere;
  }
  p {
    flex: 1 1 12rem;
  }
  .note {
    flex-basis: 100%;
  }
</style>
