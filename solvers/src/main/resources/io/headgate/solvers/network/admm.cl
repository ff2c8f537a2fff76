// One iteration of Admm.java with the sweep of TreeSweep.java. Arrays are [node][asset], so that neighbouring work items
// read neighbouring numbers. A launch covers `width` assets at `count` nodes, which `order` lists from `first` on.
#pragma OPENCL EXTENSION cl_khr_fp64 : enable

#define REAL global double *
#define INDEX global const int *
// In the order of DeviceAdmm's buffers.
#define KERNEL(name)                                                                                                  \
  kernel void name(int first, int count, int width, INDEX sizes, INDEX order, INDEX parent, INDEX stage,             \
                   INDEX firstChild, INDEX children, INDEX ends, INDEX firstIncident, INDEX incident, REAL constants, \
                   REAL gains, REAL probability, REAL toModes, REAL toLinks, REAL cost, REAL minFlow, REAL maxFlow,   \
                   REAL levels, REAL previousRates, REAL baseFlows, REAL baseVolumes, REAL flowCopies,                \
                   REAL flowDuals, REAL volumeCopies, REAL safety, REAL bounds, REAL flows, REAL stored, REAL prices, \
                   REAL totals, REAL rates)
#define BEGIN                                          \
  if (get_global_id(0) >= (size_t)count * width) return; \
  int node = order[first + get_global_id(0) / width];  \
  int asset = get_global_id(0) % width;                \
  int at = node * width + asset;
#define EACH_CHILD for (int k = firstChild[node]; k < firstChild[node + 1]; k++)

#define LINKS sizes[0]
#define TANKS sizes[1]
#define MODES sizes[2]
#define FLOW_PENALTY constants[0]
#define VOLUME_PENALTY constants[1]
#define RELAXATION constants[2]
#define HOURS constants[3]
#define SAFETY_WEIGHT constants[4]
#define BOUNDS_WEIGHT constants[5]
#define PER_TANK (constants[6] != 0)
#define GAIN(which) gains[(stage[node] * MODES + asset) * 3 + which]

KERNEL(valueWater) {
  BEGIN
  double value = safety[at] + bounds[at] + VOLUME_PENALTY * (baseVolumes[at] - volumeCopies[at]);
  EACH_CHILD value += probability[children[k]] / probability[node] * stored[children[k] * TANKS + asset];
  stored[at] = value;
}

KERNEL(priceLinks) {
  BEGIN
  int from = ends[2 * asset], to = ends[2 * asset + 1];
  double moved = (to < TANKS ? stored[node * TANKS + to] : 0) - (from < TANKS ? stored[node * TANKS + from] : 0);
  flows[at] = flowDuals[at] - FLOW_PENALTY * flowCopies[at] + cost[stage[node] * LINKS + asset] + HOURS * moved;
}

KERNEL(changeToModes) {
  BEGIN
  double sum = 0;
  for (int link = 0; link < LINKS; link++) sum += flows[node * LINKS + link] * toModes[link * MODES + asset];
  prices[at] = sum;
}

KERNEL(passUp) {
  BEGIN
  double price = prices[at], byTotal = 0;
  EACH_CHILD {
    int child = children[k] * MODES + asset;
    double share = probability[children[k]] / probability[node];
    byTotal += share * totals[child];
    price += share * (totals[child] + rates[child]);
  }
  prices[at] = price;
  totals[at] = byTotal - GAIN(1) * price;
  rates[at] = GAIN(2) * price;
}

KERNEL(passDown) {
  BEGIN
  double total = node == 0 ? 0 : totals[parent[node] * MODES + asset];
  double rate = node == 0 ? previousRates[asset] : rates[parent[node] * MODES + asset];
  rates[at] = GAIN(2) * rate - GAIN(1) * total - GAIN(0) * prices[at];
  totals[at] = total + rates[at];
}

// With the projection of the flows, which needs nothing else.
KERNEL(changeToLinks) {
  BEGIN
  double sum = 0;
  for (int mode = 0; mode < MODES; mode++) sum += rates[node * MODES + mode] * toLinks[mode * LINKS + asset];
  flows[at] = sum;
  double point = RELAXATION * (sum + baseFlows[at]) + (1 - RELAXATION) * flowCopies[at] + flowDuals[at] / FLOW_PENALTY;
  flowCopies[at] = clamp(point, minFlow[stage[node] * LINKS + asset], maxFlow[stage[node] * LINKS + asset]);
  flowDuals[at] = FLOW_PENALTY * (point - flowCopies[at]);
}

KERNEL(moveWater) {
  BEGIN
  double moved = node == 0 ? 0 : stored[parent[node] * TANKS + asset];
  for (int k = firstIncident[asset]; k < firstIncident[asset + 1]; k++) {
    moved += (ends[2 * incident[k] + 1] == asset ? HOURS : -HOURS) * flows[node * LINKS + incident[k]];
  }
  stored[at] = moved;
}

// One work item a node, since a Euclidean penalty is a distance over all tanks.
KERNEL(projectVolumes) {
  BEGIN
  double squares = 1e-300;
  for (int tank = 0, i = node * TANKS; tank < TANKS; tank++, i++) {
    double point = RELAXATION * (stored[i] + baseVolumes[i]) + (1 - RELAXATION) * volumeCopies[i] + safety[i] / VOLUME_PENALTY;
    volumeCopies[i] = point + bounds[i] / VOLUME_PENALTY;
    safety[i] = VOLUME_PENALTY * fmin(0.0, point - levels[3 * tank + 2]);
    squares += safety[i] * safety[i];
  }
  double kept = fmin(1.0, SAFETY_WEIGHT / sqrt(squares));
  squares = 1e-300;
  for (int tank = 0, i = node * TANKS; tank < TANKS; tank++, i++) {
    safety[i] = PER_TANK ? fmax(safety[i], -SAFETY_WEIGHT) : kept * safety[i];
    volumeCopies[i] -= safety[i] / VOLUME_PENALTY;
    bounds[i] = VOLUME_PENALTY * (volumeCopies[i] - clamp(volumeCopies[i], levels[3 * tank], levels[3 * tank + 1]));
    squares += bounds[i] * bounds[i];
  }
  double weight = BOUNDS_WEIGHT / probability[node];
  kept = fmin(1.0, weight / sqrt(squares));
  for (int i = node * TANKS; i < (node + 1) * TANKS; i++) {
    bounds[i] = PER_TANK ? clamp(bounds[i], -weight, weight) : kept * bounds[i];
    volumeCopies[i] -= bounds[i] / VOLUME_PENALTY;
  }
}
