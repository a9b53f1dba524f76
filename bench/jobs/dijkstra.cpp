// Boost.Graph's Dijkstra from node 0, on the edges "from,to,weight" of the standard input. Prints the seconds
// of the search alone, and then each other node that it reaches, with its distance.
#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/graph/dijkstra_shortest_paths.hpp>
#include <chrono>
#include <cstdint>
#include <iostream>
#include <limits>
#include <vector>

struct Road {
  std::int64_t length;
};

int main() {
  std::vector<std::pair<std::size_t, std::size_t>> ends;
  std::vector<Road> roads;
  std::size_t nodes = 1;
  std::size_t from = 0;
  std::size_t to = 0;
  std::int64_t length = 0;
  for (char comma = 0; std::cin >> from >> comma >> to >> comma >> length;) {
    ends.emplace_back(from, to);
    roads.push_back({length});
    nodes = std::max({nodes, from + 1, to + 1});
  }
  const boost::compressed_sparse_row_graph<boost::directedS, boost::no_property, Road> graph(
      boost::edges_are_unsorted_multi_pass, ends.begin(), ends.end(), roads.begin(), nodes);

  const auto start = std::chrono::steady_clock::now();
  std::vector<std::int64_t> distances(nodes);
  boost::dijkstra_shortest_paths(graph, 0,
                                 boost::weight_map(get(&Road::length, graph)).distance_map(distances.data()));
  std::cout << std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count() << '\n';
  for (std::size_t node = 1; node < nodes; ++node) {
    if (distances[node] != std::numeric_limits<std::int64_t>::max())
      std::cout << node << '\t' << distances[node] << '\n';
  }
}
