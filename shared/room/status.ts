import { counted } from '#shared/wording.ts';
import type { Run } from './notes.ts';
import { phaseWords } from './progress-words.ts';
import { REFUSAL_WORDS } from './refusal.ts';
import {
  agreedFewest,
  awaitedIds,
  isActive,
  isCoordinator,
  isReady,
  lacksSecondSite,
  latecomerIds,
  nameOf,
  nounOf,
  pausingIds,
  presentIds,
  quietLinkIds,
  seatIds,
  silentIds,
  turnOf,
} from './situation.ts';
import type { View } from './view.ts';

const NAMED = 4;

export interface Status {
  tone: 'idle' | 'busy' | 'waiting' | 'good' | 'bad';
  text: string;
  /** The seated peers that the host could go on without. */
  awaited: string[];
}

const say = (tone: Status['tone'], text: string, awaited: string[] = []): Status => ({ tone, text, awaited });

export function partnerNames(partners: readonly { name: string }[]): string {
  const names = partners.slice(0, NAMED).map(({ name }) => name);
  if (partners.length > NAMED) names.push(counted(partners.length - NAMED, 'other'));
  return new Intl.ListFormat('en-GB').format(names);
}

export const namesOf = (view: View, ids: readonly string[]): string =>
  partnerNames(ids.map((id) => ({ name: nameOf(view, id) })));

/**
 * What is happening, and who is being waited for.
 * @param converged of the last record that this peer got
 */
export function statusOf(view: View, converged = true): Status {
  const { connection, agenda, self, steerer } = view;
  const { run } = agenda;
  if (connection.is === 'refused') return say('bad', connection.reason);
  if (connection.is === 'connecting') return say('busy', 'Connecting to the server…');
  if (connection.is === 'offline' && !connection.wasOnline) {
    return say('waiting', 'The server cannot be reached. Trying again…');
  }

  const own = run ? turnOf(view, self) : undefined;
  if (run && !isActive(run) && isSuperseded(view, run)) return afterChange(view, run);
  const isCoordinating = isCoordinator(view, self);
  if (isCoordinating && run?.state === 'finished' && !view.hasRecord)
    return say('waiting', 'The run has ended. Its record comes as soon as one of its sites is online.');
  if (own?.state === 'done' || (isCoordinating && run && view.hasRecord)) {
    if (!converged)
      return say(
        'bad',
        view.study
          ? 'The run ended short of the optimum.'
          : 'The run has ended, but an analysis failed or fell short of its optimum.',
      );
    const among = counted(seatIds(run).length, 'peer');
    const [approximate, exact] = view.study
      ? ['an approximate model', 'this is the model']
      : ['approximate models', 'these are the results'];
    if (seatIds(run).length === 1)
      return say('waiting', 'Converged on your own rows alone: no other peer took part.');
    return agenda.plan?.privacy
      ? say('good', `Converged to ${approximate} under differential privacy, among ${among}.`)
      : say('good', `Converged among ${among}: ${exact} of the pooled rows.`, silentIds(view));
  }
  if (own?.state === 'failed')
    return say('bad', `The run failed. ${view.failure ?? own.reason}${toldReasons(view)}`);
  if (run?.state === 'failed') return say('bad', `The run failed. ${run.reason}${toldReasons(view)}`);
  if (run?.state === 'stopped' || (run && turnOf(view, steerer)?.state === 'stopped')) {
    return say('idle', 'The host stopped the run.');
  }
  if (isActive(run) && isCoordinating) return withLatecomers(view, overRun(view, run));
  if (isActive(run))
    return seatIds(run).includes(self) ? withLatecomers(view, duringRun(view, run)) : besideRun(view);
  return connection.is === 'offline' ? say('waiting', 'The server is away. Trying again…') : beforeRun(view);
}

/** Whether a run's end no longer tells how things stand: this site has changed since, or one that failed has. */
const isSuperseded = (view: View, run: Run): boolean =>
  seatIds(run).some((id) => {
    const turn = turnOf(view, id);
    if (id !== view.self) return turn?.isOutdated && turn.state === 'failed';
    // A reload keeps that it was done, and not that its file has changed since.
    return turn?.isOutdated || (turn?.state === 'done' && view.isUnfit);
  });

function afterChange(view: View, run: Run): Status {
  const next = beforeRun(view);
  const past =
    turnOf(view, view.self)?.state === 'done'
      ? 'The result is from before your last change.'
      : run.state === 'failed' && 'A site has changed its file or limits since the run failed.';
  return past ? { ...next, text: `${next.text} ${past}` } : next;
}

function withLatecomers(view: View, status: Status): Status {
  const late = latecomerIds(view);
  if (view.self !== view.host || late.length === 0) return status;
  const waits = late.length > 1 ? 'wait' : 'waits';
  return { ...status, text: `${status.text} ${namesOf(view, late)} ${waits} to be admitted.` };
}

/** What the other peers that failed have since chosen to tell. */
function toldReasons(view: View): string {
  return seatIds(view.agenda.run)
    .map((id) => {
      const reason =
        id !== view.self && turnOf(view, id)?.state === 'failed' && view.members.get(id)?.card.reason;
      return reason ? ` ${nameOf(view, id)} says: ${reason}` : '';
    })
    .join('');
}

/** For a peer that is not ready. */
function lapseWords(view: View): string {
  const { gone = [], strangers = [] } = view.lapse ?? {};
  const are = ({ length }: unknown[]): string => (length > 1 ? 'are' : 'is');
  if (strangers.length === 0)
    return agreedFewest(view) ? 'There are now fewer peers than you agreed to. ' : '';
  const namesakes = strangers.filter(({ name }) => gone.some((partner) => partner.name === name));
  if (namesakes.length > 0)
    return `${partnerNames(namesakes)} ${are(namesakes)} not who you agreed to run with: the name is the same, but the key is another. `;
  const left = gone.length > 0 ? `${partnerNames(gone)} ${are(gone)} gone, and ` : '';
  return `${left}${partnerNames(strangers)} ${are(strangers)} new since you agreed. `;
}

/** Why others stay out, among them those who have left over it. */
function refusalWords(view: View, ids = [...view.members.keys()]): string {
  return ids
    .flatMap((id) => {
      const { card, online } = view.members.get(id) ?? {};
      if (!card?.refusal || id === view.self) return [];
      return ` ${nameOf(view, id)} ${online ? '' : 'has left: it '}${REFUSAL_WORDS[card.refusal]}.`;
    })
    .slice(0, NAMED)
    .join('');
}

/** What keeps this peer itself out, if anything. */
function ownObstacle(view: View): Status | undefined {
  const { choices, block, isUnfit, members, self } = view;
  if (choices.hasDeclined) return say('idle', `You have declined this ${nounOf(view)}.`);
  if (block) return say('waiting', block.message);
  if (!isUnfit) return undefined;
  const where = members.get(self)?.card.attended ? 'below' : 'above';
  return say('waiting', `Your file does not fit the ${nounOf(view)} yet: see ${where}.`);
}

const waitingForHost = (view: View, deed: string): string =>
  view.members.get(view.host)?.online
    ? `Waiting for ${nameOf(view, view.host)} to ${deed}.`
    : `The host is away, and nobody else can ${deed}.`;

function beforeRun(view: View): Status {
  const { self, host, agenda, members } = view;
  const own = members.get(self)?.card;
  const guests = presentIds(view).filter((id) => id !== host);
  const unready = guests.filter((id) => !isReady(view, id));
  if (!own?.hasData && !isCoordinator(view, self))
    return say('idle', 'Waiting for your data: load a file or take an example.');
  if (!agenda.plan) {
    if (agenda.inquiry && self !== host && !own?.columnsOffer)
      return say('idle', `${nameOf(view, host)} has no rows, and asks what your columns hold.`);
    return say(
      'idle',
      self === host ? 'Waiting for you to complete the study.' : waitingForHost(view, 'set the study'),
    );
  }
  const obstacle = ownObstacle(view);
  if (obstacle) return obstacle;
  const awaited = awaitedIds(view);
  if (lacksSecondSite(view))
    return say(
      'idle',
      `Waiting for ${guests.length === 0 ? 'the sites' : 'a second site'}${self === host ? ': share the invitation' : ''}.${refusalWords(view)}`,
    );
  if (unready.includes(self) || (awaited?.includes(self) && !isReady(view, self)))
    return say('idle', `${lapseWords(view)}Read the ${nounOf(view)}, and press Ready if you agree.`);
  if (awaited) {
    const missing = awaited.filter((id) => !members.get(id)?.online || !isReady(view, id));
    const begins = `The run begins by itself once ${namesOf(view, awaited)} are all here and ready.`;
    return say(
      'idle',
      missing.length > 0
        ? `${begins} Waiting for ${namesOf(view, missing)}.${refusalWords(view, missing)}`
        : 'The run is about to begin.',
    );
  }
  if (guests.length === 0)
    return say('idle', `Waiting for a second peer: share the invitation.${refusalWords(view)}`);
  if (unready.length > 0)
    return say('idle', `Waiting for ${namesOf(view, unready)} to be ready.${refusalWords(view)}`);
  if (self === host && view.openMappings > 0)
    return say(
      'waiting',
      `The others are ready, but your file departs from the ${nounOf(view)} in ${counted(view.openMappings, 'column')}: see the suggestions below.`,
    );
  const next =
    self === host
      ? 'Everyone is ready: press Start.'
      : waitingForHost(view, 'start') + refusalWords(view, [host]);
  const thin = presentIds(view).filter((id) => id !== self && members.get(id)?.card.keeps);
  return thin.length > 0
    ? say('waiting', `${next} The ${nounOf(view)} keeps few of the rows of ${namesOf(view, thin)}.`)
    : say('idle', next);
}

/** For a coordinator, which sees only the sites' cards. */
function overRun(view: View, run: Run): Status {
  const [ids, silent] = [seatIds(run), silentIds(view)];
  const unready = run.state === 'gathering' ? ids.filter((id) => !isReady(view, id)) : [];
  const awaited = silent.length > 0 ? silent : unready;
  if (ids.length < 2) return say('waiting', 'The run has one site left. Admit another, or stop it.');
  if (awaited.length > 0)
    return say(
      'waiting',
      `The run is waiting for ${namesOf(view, awaited)}.${refusalWords(view, awaited)}`,
      awaited,
    );
  return say('busy', `${namesOf(view, ids)} are running the ${nounOf(view)} among themselves.`);
}

function besideRun(view: View): Status {
  const next = isReady(view, view.self)
    ? waitingForHost(view, 'admit you')
    : (ownObstacle(view)?.text ?? 'Once you are ready, the host can admit you.');
  const awaited = silentIds(view);
  return say(
    'idle',
    `A run is under way without you. ${awaited.length > 0 ? `It is waiting for ${namesOf(view, awaited)}.` : next}`,
    awaited,
  );
}

function duringRun(view: View, run: Run): Status {
  const { self, connected, progress } = view;
  const ids = seatIds(run);
  const silent = silentIds(view);
  if (silent.length > 0) {
    const has = silent.length > 1 ? 'have' : 'has';
    return say('waiting', `Waiting for ${namesOf(view, silent)}, who ${has} gone silent.`, silent);
  }
  if (lacksSecondSite(view)) return say('waiting', 'The run waits for a second site.');
  if (run.state === 'gathering') {
    if (!isReady(view, self))
      return (
        ownObstacle(view) ??
        say('waiting', `${lapseWords(view)}The run needs your consent again: press Ready if you agree.`)
      );
    // Those who are ready answer by themselves, and must not be dropped for another's delay.
    const unready = ids.filter((id) => !isReady(view, id));
    const awaited = unready.length > 0 ? unready : ids.filter((id) => !turnOf(view, id));
    if (awaited.length > 0)
      return say(
        'waiting',
        `Waiting for ${namesOf(view, awaited)} to be ready again.${refusalWords(view, awaited)}`,
        awaited,
      );
  }
  const links = turnOf(view, self)?.links ?? [];
  if (!connected && (!progress || links.some(({ state }) => state !== 'open'))) {
    return say('waiting', 'Waiting for the server, which is needed to make the links.');
  }
  if (turnOf(view, self)?.state !== 'working') return say('busy', 'Rebuilding the network…');

  const quiet = quietLinkIds(view);
  if (quiet.length > 0)
    return say('waiting', `Waiting for the links of ${namesOf(view, quiet)}, which have gone quiet.`);
  const unlinked = ids.filter((id) => turnOf(view, id)?.links.some(({ state }) => state !== 'open') ?? true);
  if (unlinked.length > 0 && !progress?.round && !progress?.newtonSteps) {
    const others = unlinked.filter((id) => id !== self);
    return say('busy', others.length > 0 ? `Connecting ${namesOf(view, others)}…` : 'Connecting…');
  }
  const pausing = pausingIds(view);
  if (pausing.length > 0) return say('idle', `Paused by ${namesOf(view, pausing)}.`);
  if (run.hurried && progress?.phase === 'solving' && !progress.handover)
    return say('busy', 'Turning to Newton steps…');
  return say('busy', phaseWords(view.agenda.plan, progress));
}
