<script lang="ts">
  import type { Progress } from '#shared/room/runner.ts';
  import { isActive, latecomerIds, pausingIds, presentIds, seatIds } from '#shared/room/situation.ts';
  import { namesOf } from '#shared/room/status.ts';
  import { counted } from '#shared/wording.ts';
  import NetworkGraph from '../components/NetworkGraph.svelte';
  import QrCode from '../components/QrCode.svelte';
  import { glimpseIn } from '../demo/learner.svelte.ts';
  import ModelImages from '../demo/ModelImages.svelte';
  import Scoreboard from '../demo/Scoreboard.svelte';
  import { DEMONSTRATION, tableExample } from '../examples/examples.ts';
  import Question from '../examples/Question.svelte';
  import RecordResults from '../results/RecordResults.svelte';
  import Curve from './Curve.svelte';
  import AutoRerunSwitch from './AutoRerunSwitch.svelte';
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
  const late = $derived(view.host === view.self ? latecomerIds(view) : []);
  const unyielding = $derived(
    pausingIds(view).filter((id) => id !== view.self && !view.members.get(id)?.card.yields),
  );
  const record = $derived(tableExample(view.agenda.example) && session.currentRecord);
</script>

<Question {session} isLarge />
<div class="stage" class:hasResult={record}>
  <section class="card join">
    {#if link}
      <h2>Scan to join</h2>
      <QrCode text={link} size="min(100%, max(12rem, 100vh - 28.5rem))" />
    {:else}
      <p class="soft">The server listens on this computer alone, so other devices cannot join.</p>
    {/if}
    <p class="link">{link ?? location.href}</p>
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
    {#if late.length > 0}
      <button class="primary large" onclick={() => session.peer.host.admit(...late)}>
        Admit {namesOf(view, late)}
      </button>
    {/if}
    {#if isActive(run) && unyielding.length > 0}
      <p class="soft small">
        Only {namesOf(view, unyielding)} can resume: nobody overrules a peer with rows of its own.
      </p>
      {#if view.steerer === view.self}
        <button onclick={() => session.peer.host.goOnWithout(unyielding)}>
          Go on without {namesOf(view, unyielding)}
        </button>
      {/if}
    {/if}
    <div class="small"><AutoRerunSwitch {session} /></div>
  </section>
  <!-- The record alone: what a run told only this tab is not for a projector. -->
  {#if record}<div class="stack result"><RecordResults {record} /></div>{/if}
  <section class="card run" aria-label="The run">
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
    gap: 0.5rem;
    font-size: 1.25rem;
    text-align: center;
  }
  h2 {
    font-size: clamp(1.6rem, 3vw, 3rem);
  }
  .link {
    font-size: max(0.85rem, 1vw);
    overflow-wrap: anywhere;
    user-select: all;
  }
  button {
    white-space: normal;
  }
  .result {
    gap: var(--gap);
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
    .hasResult .join {
      align-self: start;
    }
    .run {
      grid-column: 2;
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
