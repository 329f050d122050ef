"""Algorithm 1 node by node, on a synchronous or an asynchronous schedule. docs/network.md is the manual."""

from loopcheck.solver.network.costs import NodeCosts, measure_costs
from loopcheck.solver.network.node import Message, Node
from loopcheck.solver.network.simulation import Network, Schedule

__all__ = ["Message", "Network", "Node", "NodeCosts", "Schedule", "measure_costs"]
