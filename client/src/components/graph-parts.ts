export interface GraphNode {
  label: string;
  /** Any CSS colour. */
  colour?: string;
  /** An outline only: not there yet, or not ready. */
  hollow?: boolean;
  /** A ring round the node: this tab, or the chosen agent. */
  marked?: boolean;
  /** From 0 to 100. The node fills as it rises, and shows it where there is room. */
  score?: number;
  /** Shown on hover. */
  detail?: string;
}

export interface GraphEdge {
  a: number;
  b: number;
  weight?: number;
  state?: 'planned' | 'connecting' | 'open' | 'relayed' | 'broken';
  detail?: string;
}
