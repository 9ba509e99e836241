<script lang="ts">
  import { partnersOf } from '#shared/room/partners.ts';
  import { companyOf, lacksSecondSite, nounOf, presentIds, seatIds, turnOf } from '#shared/room/situation.ts';
  import { namesOf, partnerNames } from '#shared/room/status.ts';
  import { counted } from '#shared/wording.ts';
  import Dock from '../components/Dock.svelte';
  import { goTo } from '../lib/go-to.ts';
  import { guestsOf, hasCompany, startsRun } from './guests.ts';
  import { later } from './later.svelte.ts';
  import type { Session } from './session.svelte.ts';

  interface Props {
    session: Session;
    /** What a press of the button confirms. */
    risks: string[];
    /** The button then stays below the study and what is shared, and only a way to them is pinned. */
    mustRead: boolean;
    onready: () => void;
  }
  const { session, risks, mustRead, onready }: Props = $props();
  const { view, vetting } = $derived(session);
  const { plan, run } = $derived(view.agenda);
  const { answer } = $derived(vetting);
  const starts = $derived(startsRun(view));
  const verb = $derived(starts ? 'Start' : 'Ready');
  const { ready, unready } = $derived(guestsOf(view));
  const fits = $derived(Boolean(plan && answer && !answer.fault && !view.block));
  /** The risks shown are those of a larger room, so a consent given now would not hold. */
  const isOfMore = $derived(
    !starts && !session.hasPublicRows && answer && answer.company > companyOf(view, view.self),
  );
  const isReviewed = $derived(
    fits && later.parts && answer?.plan === plan && !isOfMore && !session.isChanging,
  );
  /** A private run uses up consent by itself. */
  const hasWithdrawn = $derived(!view.members.get(view.self)?.card.consent && !plan?.privacy);
  /** After a run the model comes first, until somebody new is ready or this tab's rows have changed. */
  const isNext = $derived(
    fits &&
      !lacksSecondSite(view) &&
      (!run ||
        hasWithdrawn ||
        turnOf(view, view.self)?.state !== 'done' ||
        ready.some((id) => !seatIds(run).includes(id))),
  );
  /** Offered whatever the rows hold, so that to decline tells nothing of them. */
  const mayDecline = $derived(
    view.host !== view.self && answer && !session.hasPublicRows && !view.choices.hasDeclined,
  );
  const named = $derived(partnersOf(view, starts ? ready : undefined));
  const company = $derived(session.hasPublicRows || named.length === 0 ? '' : ` with ${partnerNames(named)}`);
  const isAlone = $derived(presentIds(view).length < 2);

  /** The button is pinned only with all its risks, and they only if they take no more than this much of the screen. */
  const MOST_OF_SCREEN = 0.25;
  let [screenHeight, risksHeight] = $state([0, 0]);
  const isTall = $derived(risks.length > 0 && risksHeight > MOST_OF_SCREEN * screenHeight);
  let box: HTMLElement;
  let isInView = $state(false);
  $effect(() => {
    const observer = new IntersectionObserver((seen) => (isInView = seen.at(-1)!.isIntersecting));
    observer.observe(box);
    return () => observer.disconnect();
  });
  /** Whether one of those two steps reaches into the upper half of the screen. */
  let isReading = $state(false);
  $effect(() => {
    const shown: Record<string, boolean> = {};
    const observer = new IntersectionObserver(
      (seen) => {
        for (const { target, isIntersecting } of seen) shown[target.id] = isIntersecting;
        isReading = Object.values(shown).includes(true);
      },
      { rootMargin: '0px 0px -50%' },
    );
    for (const step of document.querySelectorAll('#study, #consent')) observer.observe(step);
    return () => observer.disconnect();
  });

  const id = $props.id();
</script>

<svelte:window bind:innerHeight={screenHeight} />

{#if isNext && !isInView && (mustRead ? !isReading : isTall)}
  <Dock pinned>
    <div class="row actions">
      <button class="primary large" onclick={() => goTo(mustRead ? 'study' : 'agreement')}>
        Review {mustRead ? `the ${nounOf(view)}` : counted(risks.length, 'risk')} to go on
      </button>
    </div>
  </Dock>
{/if}

<Dock pinned={isNext && !isTall && !mustRead}>
  <div class="row agreement" id="agreement" tabindex="-1" bind:this={box}>
    <div class="words" bind:offsetHeight={risksHeight}>
      {#if risks.length > 0}
        <div {id} class="note warning">
          <ul class:single={risks.length === 1}>
            {#each risks as risk (risk)}<li>{risk}</li>{/each}
          </ul>
          <strong>
            By pressing {verb} you confirm that you accept {risks.length > 1
              ? 'these risks'
              : 'this risk'}{answer?.loneRows ? ', and rely on the other sites as cover' : ''}.
          </strong>
          {#if company}You would run{company}.{/if}
        </div>
      {:else if fits}
        <p class="soft small">
          {(starts && isAlone) || lacksSecondSite(view)
            ? 'A run needs a second peer with rows.'
            : `By pressing ${verb} you agree to the ${nounOf(view)}, and to what you share${company}.`}
        </p>
      {/if}
    </div>
    <div class="row actions">
      {#if starts && fits && isAlone}
        <button class="quiet invite" onclick={() => goTo('invitation')}> Invite </button>
      {:else if starts && isReviewed && hasCompany(view) && unready.length > 0}
        <button class="quiet" onclick={() => session.start()}>Run without {namesOf(view, unready)}</button>
      {/if}
      <button
        class="large"
        class:primary={isNext || !fits}
        aria-describedby={risks.length > 0 ? id : undefined}
        disabled={!isReviewed ||
          lacksSecondSite(view) ||
          (starts && (!hasCompany(view) || unready.length > 0))}
        onclick={() => (starts ? session.start() : onready())}
      >
        {verb}
      </button>
      {#if mayDecline}
        <button class="quiet" onclick={() => session.peer.choose({ hasDeclined: true })}>Decline</button>
      {/if}
    </div>
  </div>
</Dock>

<style>
  .agreement {
    gap: 0.5rem 1rem;
  }
  .words {
    flex: 1 1 9rem;
  }
  .single {
    padding: 0;
    list-style: none;
  }
  .actions {
    justify-content: end;
    margin-left: auto;
  }
  .large {
    min-width: clamp(7rem, 20vw, 10rem);
  }
  @media (width < 40rem) {
    .words:has(.note) {
      flex-basis: 100%;
    }
    .note {
      padding: 0.5rem 0.7rem;
      font-size: 0.8125rem;
      line-height: 1.4;
    }
  }
  /* There the invitation stands beside the steps. */
  @media (width >= 56rem) {
    .invite {
      display: none;
    }
  }
</style>
