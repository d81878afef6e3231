// The structures made of several Bloom filters.

#include <deque>
#include <random>
#include <vector>

#include "tests/core/library/keys.h"
#include "trommel/attenuated_bloom_filter.h"
#include "trommel/bloom_cascade.h"
#include "trommel/scalable_bloom_filter.h"

namespace trommel {
namespace {

TEST(ScalableBloom, StaysUnderItsRateAtAThousandTimesItsFirstCapacity) {
  const ScalableBloomFilter::Shape shapes[] = {
      {200, 0.01}, {1, 0.05}, {30, 0.001, 4, 0.5}};
  for (const auto& shape : shapes) {
    ScalableBloomFilter filter(shape);
    const std::vector<Key> keys = NumberKeys(1000 * shape.first_capacity);
    InsertAll(filter, keys);
    EXPECT_EQ(CountLost(filter, keys), 0U);
    ExpectRate(filter, filter.FpRate());
    EXPECT_LT(MeasuredRate(filter), shape.fp_rate + RateMargin(shape.fp_rate));
    EXPECT_GT(MeasuredRate(filter), shape.fp_rate / 4);
  }
}

TEST(ScalableBloom, RepeatsTakeNoRoom) {
  ScalableBloomFilter filter(10, 0.01);
  InsertAll(filter, NumberKeys(500));
  const std::string before = filter.Save();
  InsertAll(filter, NumberKeys(500));
  EXPECT_EQ(filter.Save(), before);
}

TEST(ScalableBloom, RefusesAnImpossibleShape) {
  using Shape = ScalableBloomFilter::Shape;
  EXPECT_ERROR(ScalableBloomFilter(Shape{10, 0.01, 1, 0.8}), "growth");
  EXPECT_ERROR(ScalableBloomFilter(Shape{10, 0.01, 2, 1}), "tightening");
}

using Graph = std::vector<std::vector<uint32_t>>;

std::vector<uint32_t> BreadthFirstDistances(const Graph& graph, uint32_t from) {
  std::vector<uint32_t> distances(graph.size(), UINT32_MAX);
  distances[from] = 0;
  for (std::deque<uint32_t> queue = {from}; !queue.empty(); queue.pop_front()) {
    for (const uint32_t next : graph[queue.front()]) {
      if (distances[next] != UINT32_MAX) continue;
      distances[next] = distances[queue.front()] + 1;
      queue.push_back(next);
    }
  }
  return distances;
}

TEST(AttenuatedBloom, IsNeverAboveTheBreadthFirstDistanceAndSeldomBelow) {
  constexpr uint32_t kNodes = 150;
  constexpr uint32_t kDepth = 5;
  Graph graph(kNodes);
  std::vector<AttenuatedBloomFilter> filters(kNodes, {kDepth, kNodes, 0.01});
  std::mt19937_64 random(4);
  for (uint32_t node = 0; node < kNodes; ++node) {
    filters[node].Insert(NumberKey(node));
    graph[node] = {(node + 1) % kNodes,
                   static_cast<uint32_t>(random() % kNodes)};
  }
  for (uint32_t round = 1; round < kDepth; ++round) {
    for (uint32_t node = 0; node < kNodes; ++node) {
      for (const uint32_t next : graph[node])
        filters[node].MergeNeighbour(filters[next]);
    }
  }
  int too_near = 0;
  for (uint32_t from = 0; from < kNodes; ++from) {
    const std::vector<uint32_t> distances = BreadthFirstDistances(graph, from);
    const auto filter = AttenuatedBloomFilter::Load(filters[from].Save());
    for (uint32_t to = 0; to < kNodes; ++to) {
      const uint32_t estimate = filter.Distance(NumberKey(to)).value_or(kDepth);
      ASSERT_LE(estimate, distances[to]);
      if (estimate < std::min(distances[to], kDepth)) ++too_near;
    }
  }
  EXPECT_LT(too_near, 0.01 * kNodes * kNodes);
}

TEST(AttenuatedBloom, AUnionKeepsDistancesAndANeighbourAddsAHop) {
  AttenuatedBloomFilter other(3, 10, 1e-6);
  AttenuatedBloomFilter united = other;
  AttenuatedBloomFilter neighbour = other;
  other.Insert("near", 1);
  other.Insert("far", 2);
  united.UnionWith(other);
  neighbour.MergeNeighbour(other);
  EXPECT_EQ(united.Distance("far"), 2U);
  EXPECT_EQ(neighbour.Distance("near"), 2U);
  EXPECT_EQ(neighbour.Distance("far"), std::nullopt);
}

TEST(AttenuatedBloom, RefusesOtherDepthsAndShapes) {
  AttenuatedBloomFilter filter(1, BloomShape{100, 2});
  EXPECT_ERROR(filter.Insert("key", 1), "hops must be from 0 to 0");
  EXPECT_ERROR(filter.UnionWith({2, BloomShape{100, 2}}), "differ in depth");
  EXPECT_ERROR(filter.MergeNeighbour({1, BloomShape{101, 2}}),
               "differ in slots");
  EXPECT_ERROR(AttenuatedBloomFilter(0, 10, 0.01), "depth must be from 1");
}

TEST(Cascade, MakesNoErrorOnItsUniverse) {
  for (const uint64_t count : {0, 1, 1000, 50000, 99999, 100000}) {
    std::vector<Key> members = NumberKeys(count);
    if (count > 0) members.push_back(members.front());
    const auto cascade =
        BloomCascade::Load(BloomCascade(members, NumberKeys(100000)).Save());
    EXPECT_EQ(CountLost(cascade, members), 0U);
    EXPECT_EQ(CountAccepted(cascade, NumberKeys(100000 - count, count)), 0U);
  }
}

TEST(Cascade, TheDefaultShapeBeatsALooserAndAStricterOne) {
  const std::vector<Key> members = NumberKeys(5000);
  const std::vector<Key> universe = NumberKeys(100000);
  const double bits = SavedBits(BloomCascade(members, universe));
  for (const double first_rate : {0.005, 0.2}) {
    const BloomCascade other(members, universe,
                             BloomCascade::Shape{first_rate, 0.5});
    EXPECT_LT(bits, SavedBits(other));
  }
  EXPECT_ERROR(BloomCascade(members, universe, BloomCascade::Shape{0.1, 0.9}),
               "later_fp_rate");
}

}  // namespace
}  // namespace trommel
