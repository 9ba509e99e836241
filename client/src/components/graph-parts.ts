export interface GraphNode {
  label: string;
  /** Any CSS colour. */
  colour?: string;
  /** An outline only: not there yet, or not ready. */
  hollow?: boolean;
  /** A ring round the node: this tab, or the chosen agent. */
  marked?: boolean;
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
