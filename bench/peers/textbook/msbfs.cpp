// The textbook baseline for closeness: MS-BFS as Then et al. published it
// (VLDB 2015), with aggregated neighbour processing, pulling on large frontiers,
// prefetching, 512 sources in a batch and a batch for each thread.
//
// Usage: textbook GRAPH.sg SECONDS OUTPUT
//
// A batch is 512 consecutive vertices. Batches are taken in shuffled order, and
// none is started after SECONDS. Standard output gets, as JSON, the time and the
// batches done. OUTPUT gets for each vertex two 64-bit sums over their sources:
// how many others reach it, and their distances.
#include <omp.h>
#ifdef __AVX512F__
#include <immintrin.h>
#endif

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <numeric>
#include <random>
#include <vector>

namespace {

constexpr int kWords = 8;
constexpr int64_t kWidth = 64 * kWords;
// How many edges ahead a neighbour's lanes are prefetched.
constexpr int64_t kAhead = 16;
// About how many edges a pull reads in the time that a push takes for one.
constexpr int64_t kPushCost = 2;

struct alignas(64) Lanes {
  uint64_t words __attribute__((vector_size(8 * kWords))) = {};

  bool Any() const {
#ifdef __AVX512F__
    return _mm512_test_epi64_mask(__m512i(words), __m512i(words)) != 0;
#else
    uint64_t any = 0;
    for (int w = 0; w < kWords; w++) any |= words[w];
    return any != 0;
#endif
  }

  uint64_t Count() const {
    uint64_t count = 0;
    for (int w = 0; w < kWords; w++) count += __builtin_popcountll(words[w]);
    return count;
  }
};

struct Rows {
  std::vector<int64_t> offsets;
  std::vector<uint32_t> indices;  // with kAhead more at the end

  int64_t Degree(int64_t v) const { return offsets[v + 1] - offsets[v]; }
};

struct Graph {
  int64_t vertices = 0;
  Rows out, reversed;  // reversed is empty if the graph is undirected

  const Rows& in() const { return reversed.offsets.empty() ? out : reversed; }
};

struct Sums {
  uint64_t reached = 0, farness = 0;
};

class Searcher {
 public:
  explicit Searcher(const Graph& graph)
      : graph_(graph), seen_(graph.vertices), visit_(graph.vertices), next_(graph.vertices), sums_(graph.vertices) {}

  void Run(int64_t first) {
    const int64_t sources = std::min(kWidth, graph_.vertices - first);
    Lanes unused;
    for (int64_t k = sources; k < kWidth; k++) unused.words[k / 64] |= uint64_t{1} << k % 64;
    std::fill(seen_.begin(), seen_.end(), unused);
    frontier_edges_ = 0;
    unfinished_edges_ = graph_.out.offsets.back();
    for (int64_t k = 0; k < sources; k++) {
      visit_[first + k].words[k / 64] = uint64_t{1} << k % 64;
      seen_[first + k].words |= visit_[first + k].words;
      frontier_edges_ += graph_.out.Degree(first + k);
    }
    for (uint64_t level = 1; frontier_edges_ > 0; level++) {
      const bool pull = kPushCost * frontier_edges_ > unfinished_edges_;
      frontier_edges_ = 0;
      pull ? Pull(level) : Push(level);
      visit_.swap(next_);
    }
    std::fill(visit_.begin(), visit_.end(), Lanes{});
  }

  const std::vector<Sums>& sums() const { return sums_; }

 private:
  // Push ors each frontier vertex's searches into its neighbours.
  void Push(uint64_t level) {
    Lanes* next = next_.data();
    const uint32_t* indices = graph_.out.indices.data();
    for (int64_t v = 0, n = graph_.vertices; v < n; v++) {
      if (!visit_[v].Any()) continue;
      const Lanes searches = visit_[v];
      visit_[v] = Lanes{};
      for (int64_t e = graph_.out.offsets[v], end = graph_.out.offsets[v + 1]; e < end; e++) {
        __builtin_prefetch(&next[indices[e + kAhead]], 1);
        next[indices[e]].words |= searches.words;
      }
    }
    for (int64_t v = 0, n = graph_.vertices; v < n; v++) {
      if (next[v].Any()) Settle(v, level);
    }
  }

  // Pull has each vertex collect its neighbours' searches, until it has them all.
  void Pull(uint64_t level) {
    const Rows& in = graph_.in();
    const Lanes* visit = visit_.data();
    const uint32_t* indices = in.indices.data();
    for (int64_t v = 0, n = graph_.vertices; v < n; v++) {
      Lanes missing{~seen_[v].words};
      for (int64_t e = in.offsets[v], end = in.offsets[v + 1]; e < end && missing.Any(); e++) {
        __builtin_prefetch(&visit[indices[e + kAhead]]);
        missing.words &= ~visit[indices[e]].words;
      }
      next_[v].words = ~missing.words;
      Settle(v, level);
    }
    std::fill(visit_.begin(), visit_.end(), Lanes{});
  }

  // Settle keeps the searches that are new to v.
  void Settle(int64_t v, uint64_t level) {
    next_[v].words &= ~seen_[v].words;
    if (!next_[v].Any()) return;
    const uint64_t count = next_[v].Count();
    seen_[v].words |= next_[v].words;
    sums_[v].reached += count;
    sums_[v].farness += count * level;
    frontier_edges_ += graph_.out.Degree(v);
    if (!Lanes{~seen_[v].words}.Any()) unfinished_edges_ -= graph_.in().Degree(v);
  }

  const Graph& graph_;
  std::vector<Lanes> seen_, visit_, next_;
  std::vector<Sums> sums_;
  int64_t frontier_edges_ = 0, unfinished_edges_ = 0;
};

[[noreturn]] void Fail(const char* what, const char* name) {
  std::fprintf(stderr, "textbook: %s %s\n", what, name);
  std::exit(1);
}

// ReadGraph reads a file in GAP's serialized format.
Graph ReadGraph(const char* path) {
  std::ifstream file(path, std::ios::binary);
  const auto read = [&](auto* data, int64_t count) {
    if (!file.read(reinterpret_cast<char*>(data), count * sizeof *data)) Fail("cannot read", path);
  };
  Graph graph;
  char directed;
  int64_t arcs;
  read(&directed, 1);
  read(&arcs, 1);
  read(&graph.vertices, 1);
  for (Rows* rows : {&graph.out, &graph.reversed}) {
    rows->offsets.resize(graph.vertices + 1);
    read(rows->offsets.data(), graph.vertices + 1);
    rows->indices.resize(arcs + kAhead);
    read(rows->indices.data(), arcs);
    if (!directed) break;
  }
  return graph;
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 4) Fail("needs", "GRAPH.sg SECONDS OUTPUT");
  const Graph graph = ReadGraph(argv[1]);
  std::vector<int64_t> batches((graph.vertices + kWidth - 1) / kWidth);
  std::iota(batches.begin(), batches.end(), 0);
  std::shuffle(batches.begin(), batches.end(), std::mt19937_64(1));

  std::vector<Sums> total(graph.vertices);
  std::atomic<size_t> taken{0};
  // The threads' mean time in batches: a sample's set-up and ragged end must not be scaled up.
  double seconds = 0;
#pragma omp parallel
  {
    Searcher searcher(graph);
    const double start = omp_get_wtime(), deadline = start + std::atof(argv[2]);
    for (size_t k; (k = taken++) < batches.size();) {
      searcher.Run(batches[k] * kWidth);
      if (omp_get_wtime() > deadline) break;
    }
    const double elapsed = omp_get_wtime() - start;
#pragma omp critical
    {
      for (int64_t v = 0; v < graph.vertices; v++) {
        total[v].reached += searcher.sums()[v].reached;
        total[v].farness += searcher.sums()[v].farness;
      }
      seconds += elapsed / omp_get_num_threads();
    }
  }

  std::ofstream output(argv[3], std::ios::binary);
  if (!output.write(reinterpret_cast<char*>(total.data()), total.size() * sizeof(Sums)).flush()) Fail("cannot write", argv[3]);
  batches.resize(std::min(batches.size(), taken.load()));
  std::printf("{\"Seconds\": %.9f, \"Batches\": [", seconds);
  for (size_t k = 0; k < batches.size(); k++) std::printf("%s%lld", k ? ", " : "", static_cast<long long>(batches[k]));
  std::puts("]}");
}
