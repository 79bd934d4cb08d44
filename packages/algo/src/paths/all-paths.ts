import type { Arc, Graph } from "portloom/core";
import { requireNode } from "../errors.js";
import { NodeMarks } from "../marks.js";
import { flood } from "../reach/relatives.js";
import { reversed } from "../views/direction.js";
import { type WeightOptions, weightOf } from "../weights.js";
import { type Path, pathAlong } from "./path.js";

/**
 * Every path between two nodes that repeats no node, lazily and depth first. Without cycles, each
 * costs O(degrees along it); with them, the wait for one can be exponential.
 */
export function allPaths<Node extends number>(
  graph: Graph<Node>,
  start: NoInfer<Node>,
  goal: NoInfer<Node>,
  options: WeightOptions = {},
): Iterable<Path<Node>> {
  requireNode(graph, start);
  requireNode(graph, goal);
  const weight = weightOf(graph, options);
  if (start === goal) return [pathAlong(graph, start, [], weight)];
  return {
    *[Symbol.iterator](): Iterator<Path<Node>> {
      // A node is usable if it leads to the goal and is not on the path so far.
      const usable = new NodeMarks(graph);
      flood(reversed(graph), [goal], usable);
      usable.set(start, 0);
      const taken: Arc[] = [];
      for (let arc = graph.firstArc(start, false); arc >= 0 || taken.length > 0; ) {
        if (arc < 0) {
          arc = taken.pop() as Arc;
          usable.set(graph.arcHead(arc), 1);
        } else if (graph.arcHead(arc) === goal) {
          yield pathAlong(graph, start, [...taken, arc], weight);
        } else if (usable.get(graph.arcHead(arc))) {
          taken.push(arc);
          usable.set(graph.arcHead(arc), 0);
          arc = graph.firstArc(graph.arcHead(arc), false);
          continue;
        }
        arc = graph.nextArc(arc);
      }
    },
  };
}
