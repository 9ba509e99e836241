import { neighboursOf } from '#shared/graph/graph.ts';
import { buildTopology } from '#shared/graph/topologies.ts';
import type { LinkReport } from '#shared/room/notes.ts';
import type { View } from '#shared/room/view.ts';
import {
  isReady,
  nameOf,
  siteIds,
  quietLinkIds,
  seatIds,
  silentIds,
  turnOf,
} from '#shared/room/situation.ts';
import type { GraphEdge, GraphNode } from '../components/graph-parts.ts';
import { overall } from '../demo/reader.ts';

export interface Picture {
  nodes: GraphNode[];
  edges: GraphEdge[];
}

function scoreOf({ members }: View, id: string): number | undefined {
  const score = members.get(id)?.card.score;
  return score && overall(score.classes.map(({ right }) => right));
}

/** The room as it would be linked if it started now. */
function planned(view: View, ids: string[]): Picture {
  const { edges } = buildTopology(view.agenda.topology, ids.length, view.agenda.plan?.seed);
  return {
    nodes: ids.map((id) => ({
      label: nameOf(view, id),
      marked: id === view.self,
      score: scoreOf(view, id),
      hollow: id !== view.host && !isReady(view, id),
    })),
    edges: edges.map(([a, b]) => ({ a, b, state: 'planned' })),
  };
}

function edgeState(ends: (LinkReport | undefined)[], isOver: boolean): Pick<GraphEdge, 'state' | 'detail'> {
  const wasOpen = ends.some((end) => end?.roundTrip !== undefined);
  const trouble = ends.find((end) => end && end.state !== 'open' && end.state !== 'connecting');
  if (trouble && !(isOver && wasOpen)) return { state: 'broken', detail: trouble.state };
  if (!wasOpen && !ends.some((end) => end?.state === 'open'))
    return isOver ? { state: 'planned', detail: 'not open' } : { state: 'connecting', detail: 'connecting' };
  const isRelayed = ends.some((end) => end?.relayed);
  const trip = Math.min(...ends.map((end) => end?.roundTrip ?? Infinity));
  const detail = `${isRelayed ? 'relayed' : 'direct'}${trip < Infinity ? `, ${trip} ms round trip` : ''}`;
  return { state: isRelayed ? 'relayed' : 'open', detail };
}

/** The run's network, with each link as its two ends report it; without a run, the planned one. */
export function pictureOf(view: View): Picture {
  const { assignment, agenda, self } = view;
  if (!agenda.run || !assignment) return planned(view, agenda.run ? seatIds(agenda.run) : siteIds(view));
  const { seats, state } = agenda.run;
  const silent = silentIds(view);
  const neighbours = neighboursOf({
    size: assignment.seats.length,
    edges: assignment.edges.filter((edge) => edge.every((end) => end < assignment.seats.length)),
  });
  const report = (from: number, to: number): LinkReport | undefined =>
    turnOf(view, seats[from].id)?.links.find((link) => link.to === to);
  return {
    nodes: seats.map(({ id, name }) => ({
      label: name,
      marked: id === self,
      score: scoreOf(view, id),
      ...(silent.includes(id) && { hollow: true, colour: 'var(--bad)', detail: 'silent' }),
    })),
    edges: neighbours.slice(0, seats.length).flatMap((own, a) =>
      own.flatMap((b, index) =>
        a < b && b < seats.length
          ? [
              {
                a,
                b,
                weight: assignment.weights[a]?.[index],
                ...edgeState([report(a, b), report(b, a)], state !== 'running'),
              },
            ]
          : [],
      ),
    ),
  };
}

/** Whether vectors are travelling. Animating that takes time from the rounds, so it is kept for an audience. */
export function isFlowing(view: View): boolean {
  const isPaused = seatIds(view.agenda.run).some((id) => view.members.get(id)?.card.paused);
  const isWorking = view.progress !== undefined && turnOf(view, view.self)?.state === 'working';
  return isWorking && !isPaused && silentIds(view).length === 0 && quietLinkIds(view).length === 0;
}
