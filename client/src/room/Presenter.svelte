<script lang="ts">
  import type { Progress } from '#shared/room/runner.ts';
  import { isActive, presentIds, seatIds } from '#shared/room/situation.ts';
  import { counted } from '#shared/wording.ts';
  import NetworkGraph from '../components/NetworkGraph.svelte';
  import QrCode from '../components/QrCode.svelte';
  import { glimpseIn } from '../demo/learner.svelte.ts';
  import ModelImages from '../demo/ModelImages.svelte';
  import Scoreboard from '../demo/Scoreboard.svelte';
  import { DEMONSTRATION } from '../examples/examples.ts';
  import Curve from './Curve.svelte';
  import EncoreSwitch from './EncoreSwitch.svelte';
  import { guestsOf, hasCompany } from './guests.ts';
  import ModelImage from './ModelImage.svelte';
  import { isFlowing, pictureOf } from './network.ts';
  import Pace from './Pace.svelte';
  import { risksIn } from './risks.ts';
  import type { Session } from './session.svelte.ts';

  const { session, progress, link }: { session: Session; progress?: Progress; link?: string } = $props();
  const { view } = $derived(session);
  const { run } = $derived(view.agenda);
  const { answer } = $derived(session.vetting);
  const present = $derived(presentIds(view));
  /** Between runs, an audience wants to see itself arrive. */
  const hasNewcomers = $derived(!isActive(run) && present.some((id) => !seatIds(run).includes(id)));
  const picture = $derived(
    pictureOf(hasNewcomers ? { ...view, agenda: { ...view.agenda, run: null } } : view),
  );
  /** Risks to a file of the host's own are confirmed where they are spelt out. */
  const needsReading = $derived(
    !session.hasPublicRows && Boolean(risksIn(session).length || answer?.plan.privacy),
  );
  const isDemonstration = $derived(view.agenda.example === DEMONSTRATION);
</script>

<div class="stage">
  <section class="card join">
    {#if link}
      <h2>Scan to join</h2>
      <QrCode text={link} size="min(100%, 52vh)" />
    {:else}
      <p class="soft">The server listens on this computer alone, so other devices cannot join.</p>
    {/if}
    <p>{counted(present.length, 'peer')} here</p>
    {#if view.host === view.self && !isActive(run)}
      <button
        class="primary large"
        disabled={!hasCompany(view) || !answer || Boolean(answer.fault ?? view.block) || needsReading}
        onclick={() => session.start()}
      >
        Start with {counted(guestsOf(view).ready.length + 1, 'peer')}
      </button>
      {#if needsReading}<p class="soft small">
          Your file has risks to confirm: leave this view to read them.
        </p>{/if}
    {/if}
    <div class="small"><EncoreSwitch {session} /></div>
  </section>
  <section class="card" aria-label="The run">
    <Pace {session} {progress} />
    <div class="network">
      <NetworkGraph
        {...picture}
        label="The network of peers"
        height="max(14rem, 56vh - 12rem)"
        flowing={isFlowing(view)}
      />
      {#if isDemonstration}<Scoreboard {view} height="max(14rem, 56vh - 13.5rem)" />{/if}
      <ModelImage {progress} size="min(26vh, 16vw + 5rem)" />
    </div>
    {#if isDemonstration}<ModelImages hand={session.learner.hand} glimpse={glimpseIn(progress)} />{/if}
    <Curve
      plan={view.agenda.plan}
      {progress}
      height="max(8rem, 44vh - 9rem{isDemonstration ? ' - 6vw - 2rem' : ''})"
    />
  </section>
</div>

<style>
  .stage {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: var(--gap);
  }
  .join {
    align-content: center;
    justify-items: center;
    font-size: 1.25rem;
    text-align: center;
  }
  h2 {
    font-size: clamp(1.6rem, 3vw, 3rem);
  }
  .network {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    align-items: center;
  }
  @media (width >= 56rem) {
    .stage {
      grid-template-columns: minmax(0, 1fr) minmax(0, 2fr);
    }
    .network {
      grid-auto-flow: column;
      gap: var(--gap);
    }
    .network:has(:global(table)) {
      grid-auto-columns: minmax(0, 1fr);
      font-size: max(0.85rem, 1vw);
    }
  }
</style>
