#include "reconstruction/balance.h"

#include "base/collective.h"

#include <boost/serialization/array.hpp>
#include <boost/serialization/utility.hpp>
#include <boost/serialization/vector.hpp>

#include <deque>

namespace midside
{
  namespace
  {
    /** An edge of a graph whose node 0 is the ground, where defects may end. */
    struct Link
    {
      std::array<unsigned int, 2> nodes;
      int quality;

      template <typename Archive>
      void
      serialize(Archive &archive, unsigned int /*version*/)
      {
        archive &nodes &quality;
      }
    };

    /** The conductance across an edge, in steps of 4: equally good links then give short paths. */
    int
    quality_of(const Mesh &mesh, const std::vector<double> &conductivity, const CellEdge &side)
    {
      const CellGeometry &cell = mesh.geometry(side.cell);
      return std::ilogb(1.5 * conductivity[side.cell] * cell.edge(side.edge).norm_square() /
                        cell.area()) >>
             1;
    }

    /** A spanning forest that prefers good links (Prim's algorithm). Tree 0 holds the ground. */
    class SpanningForest
    {
    public:
      SpanningForest(const unsigned int n_nodes, const std::vector<Link> &links)
        : tree(n_nodes, no_index)
        , links(links)
        , starts(n_nodes + 2)
        , incident(2 * links.size())
      {
        for (const Link &link : links)
          for (const unsigned int node : link.nodes)
            ++starts[node + 2];
        std::partial_sum(starts.begin(), starts.end(), starts.begin());
        for (unsigned int l = 0; l < links.size(); ++l)
          for (const unsigned int node : links[l].nodes)
            incident[starts[node + 1]++] = l;
        for (unsigned int root = 0; root < n_nodes; ++root)
          if (tree[root] == no_index)
            grow(root);
      }

      /** Moves each defect to the root, leaves first. Returns the added flux along each link. */
      std::vector<double>
      drain(std::vector<double> defects) const
      {
        std::vector<double> fluxes(links.size());
        for (auto step = steps.rbegin(); step != steps.rend(); ++step)
        {
          const auto [node, link] = *step;
          const bool is_first = links[link].nodes[0] == node;
          fluxes[link] = is_first ? -defects[node] : defects[node];
          defects[links[link].nodes[is_first ? 1 : 0]] += defects[node];
        }
        return fluxes;
      }

      std::vector<unsigned int> tree;
      unsigned int n_trees = 0;

    private:
      void
      grow(const unsigned int root)
      {
        std::map<int, std::deque<std::pair<unsigned int, unsigned int>>, std::greater<>> frontier;
        const auto take = [&](const unsigned int node) {
          tree[node] = n_trees;
          for (unsigned int k = starts[node]; k < starts[node + 1]; ++k)
          {
            const Link &link = links[incident[k]];
            if (const unsigned int other = link.nodes[link.nodes[0] == node ? 1 : 0];
                tree[other] == no_index)
              frontier[link.quality].emplace_back(other, incident[k]);
          }
        };
        take(root);
        while (!frontier.empty())
        {
          auto &best = frontier.begin()->second;
          const auto step = best.front();
          best.pop_front();
          if (best.empty())
            frontier.erase(frontier.begin());
          if (tree[step.first] == no_index)
          {
            steps.push_back(step);
            take(step.first);
          }
        }
        ++n_trees;
      }

      const std::vector<Link> &links;
      std::vector<unsigned int> starts;
      std::vector<unsigned int> incident;
      /** Each node with the link to its parent, parents first. */
      std::vector<std::pair<unsigned int, unsigned int>> steps;
    };

    /**
     * Balances the pieces that have no outlet on their own rank as wholes, through the facets
     * between ranks. Cell c is node c + 1 of the local forest.
     */
    void
    balance_pieces(const Mesh &mesh,
                   const std::vector<double> &conductivity,
                   const SpanningForest &local,
                   FluxNetwork &network)
    {
      std::vector<double> own_defects(local.n_trees - 1);
      for (unsigned int c = 0; c < mesh.n_owned; ++c)
        if (local.tree[c + 1] > 0)
          own_defects[local.tree[c + 1] - 1] += network.defects[c];
      const unsigned int rank = mpi::this_mpi_process(mesh.communicator);
      std::vector<double> defects = {0};
      unsigned int offset = 0;
      const auto defects_by_rank = mpi::all_gather(mesh.communicator, own_defects);
      for (unsigned int r = 0; r < defects_by_rank.size(); ++r)
      {
        offset = r == rank ? defects.size() - 1 : offset;
        defects.insert(defects.end(), defects_by_rank[r].begin(), defects_by_rank[r].end());
      }
      std::vector<unsigned int> piece(mesh.n_owned);
      for (unsigned int c = 0; c < mesh.n_owned; ++c)
        piece[c] = local.tree[c + 1] == 0 ? 0 : offset + local.tree[c + 1];
      mesh.exchange(piece);

      // The owner of a facet's first cell proposes it, as the best between its two pieces.
      std::map<std::array<unsigned int, 2>, std::pair<int, unsigned int>> best;
      for (unsigned int f = 0; f < mesh.facets.size(); ++f)
        if (const auto [first, second] = mesh.facets[f].sides;
            mesh.is_owned(first.cell) && piece[first.cell] != piece[second.cell])
        {
          const std::pair candidate(
            std::min(quality_of(mesh, conductivity, first), quality_of(mesh, conductivity, second)),
            f);
          auto &holder = best.emplace(std::array{piece[first.cell], piece[second.cell]}, candidate)
                           .first->second;
          holder = std::max(holder, candidate);
        }
      std::vector<Link> proposed;
      proposed.reserve(best.size());
      for (const auto &[pieces, holder] : best)
        proposed.push_back({pieces, holder.first});
      std::vector<Link> links;
      std::size_t next = 0;
      const auto links_by_rank = mpi::all_gather(mesh.communicator, proposed);
      for (unsigned int r = 0; r < links_by_rank.size(); ++r)
      {
        next = r == rank ? links.size() : next;
        links.insert(links.end(), links_by_rank[r].begin(), links_by_rank[r].end());
      }

      const std::vector<double> fluxes = SpanningForest(defects.size(), links).drain(defects);
      std::vector<std::array<double, 4>> added(mesh.n_owned);
      for (const auto &[pieces, holder] : best)
      {
        const CellEdge &side = mesh.facets[holder.second].sides[0];
        added[side.cell][side.edge] = fluxes[next++];
      }
      mesh.exchange(added);
      for (unsigned int f = 0; f < mesh.facets.size(); ++f)
      {
        const auto [first, second] = mesh.facets[f].sides;
        const double flux = added[first.cell][first.edge];
        network.facet_fluxes[f] += flux;
        if (mesh.is_owned(first.cell))
          network.defects[first.cell] += flux;
        if (mesh.is_owned(second.cell))
          network.defects[second.cell] -= flux;
      }
    }
  } // namespace

  void
  balance(const Mesh &mesh,
          const std::vector<double> &conductivity,
          const std::vector<bool> &is_outlet,
          FluxNetwork &network)
  {
    std::vector<Link> links;
    std::vector<double *> flux_of_link;
    for (std::size_t b = 0; b < mesh.boundary_edges.size(); ++b)
      if (is_outlet[b])
      {
        links.push_back({{{mesh.boundary_edges[b].cell + 1, 0}},
                         quality_of(mesh, conductivity, mesh.boundary_edges[b])});
        flux_of_link.push_back(&network.boundary_fluxes[b]);
      }
    for (std::size_t f = 0; f < mesh.facets.size(); ++f)
      if (const auto [first, second] = mesh.facets[f].sides;
          mesh.is_owned(first.cell) && mesh.is_owned(second.cell))
      {
        links.push_back({{{first.cell + 1, second.cell + 1}},
                         std::min(quality_of(mesh, conductivity, first),
                                  quality_of(mesh, conductivity, second))});
        flux_of_link.push_back(&network.facet_fluxes[f]);
      }
    const SpanningForest forest(mesh.n_owned + 1, links);
    if (mpi::n_mpi_processes(mesh.communicator) > 1)
      balance_pieces(mesh, conductivity, forest, network);

    network.defects.insert(network.defects.begin(), 0);
    const std::vector<double> fluxes =
      forest.drain(std::exchange(network.defects, std::vector<double>(mesh.n_owned)));
    for (std::size_t l = 0; l < links.size(); ++l)
      *flux_of_link[l] += fluxes[l];
  }
} // namespace midside
