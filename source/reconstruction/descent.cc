#include "reconstruction/descent.h"

#include "base/collective.h"
#include "base/disjoint_sets.h"
#include "discretization/boundary_values.h"

namespace midside
{
  namespace
  {
    /** Numbers the connected pieces of the Neumann boundary, by coarse vertex. */
    std::map<unsigned int, unsigned int>
    neumann_pieces(const CoarseMesh &mesh, const Operator &op)
    {
      DisjointSets sets(mesh.vertices.size());
      std::map<unsigned int, unsigned int> piece_of_vertex;
      for (const CoarseCell &cell : mesh.cells)
        for (unsigned int i = 0; i < cell.n_corners; ++i)
          if (cell.boundaries[i] != no_index &&
              op.conditions[cell.boundaries[i]] != Condition::dirichlet)
          {
            sets.union_set(std::size_t{cell.vertices[i]}, std::size_t{cell.next_vertex(i)});
            piece_of_vertex[cell.vertices[i]] = piece_of_vertex[cell.next_vertex(i)] = 0;
          }
      std::map<std::size_t, unsigned int> numbers;
      for (auto &[vertex, piece] : piece_of_vertex)
        piece = numbers.emplace(sets.find_set(std::size_t{vertex}), numbers.size()).first->second;
      return piece_of_vertex;
    }
  } // namespace

  Corrections::Corrections(const Space &space,
                           const Stiffness &stiffness,
                           const Form form,
                           const Operator &op)
    : space(space)
    , stiffness(stiffness)
    , form(form)
    , holds_constants(form == Form::curl || !op.has_dirichlet)
    , inverse_diagonal(space.n_owned())
  {
    const Vector diagonal = stiffness.diagonal(form);
    const Vector fixed =
      form == Form::gradient ? on_dirichlet_boundary(space, op) : space.zero_vector();
    for (unsigned int i = 0; i < space.n_owned(); ++i)
      inverse_diagonal[i] = fixed[i] == 0 && diagonal[i] > 0 ? 1 / diagonal[i] : 0;
    if (form == Form::curl)
      tie_neumann_pieces(op, diagonal);
  }

  void
  Corrections::tie_neumann_pieces(const Operator &op, const Vector &diagonal)
  {
    const auto piece_of_vertex = neumann_pieces(space.mesh.coarse, op);
    if (piece_of_vertex.empty())
      return;
    // An unknown's owner may have no Neumann edge at it, so it learns the piece as a mean.
    Vector pieces = space.zero_vector();
    Vector counts = space.zero_vector();
    for (const BoundaryEdge &edge : space.mesh.boundary_edges)
      if (op.conditions[edge.boundary] != Condition::dirichlet)
        for (const unsigned int i : space.on_edge(edge.edge))
        {
          pieces[space.indices(edge.cell)[i]] += piece_of_vertex.at(edge.coarse_vertex);
          counts[space.indices(edge.cell)[i]] += 1;
        }
    space.sum_over_ranks(pieces);
    space.sum_over_ranks(counts);
    for (const auto &[vertex, piece] : piece_of_vertex)
      piece_diagonal.resize(std::max<std::size_t>(piece_diagonal.size(), piece + 1));
    for (unsigned int i = 0; i < space.n_owned(); ++i)
      if (counts[i] > 0)
      {
        tied.emplace_back(i, std::lround(pieces[i] / counts[i]));
        piece_diagonal[tied.back().second] += diagonal[i];
        inverse_diagonal[i] = 0;
      }
    mpi::sum(piece_diagonal, space.mesh.communicator, piece_diagonal);
  }

  double
  Corrections::precondition(const Vector &residual, Vector &result) const
  {
    result.resize(residual.size());
    Vector sums(piece_diagonal.size() + 1); // one reduction serves the pieces and the product
    double product = 0;
    for (std::size_t i = 0; i < inverse_diagonal.size(); ++i)
    {
      result[i] = inverse_diagonal[i] * residual[i];
      product += result[i] * residual[i];
    }
    sums.back() = product;
    for (const auto &[i, piece] : tied)
      sums[piece] += residual[i];
    mpi::sum(sums, space.mesh.communicator, sums);
    for (const auto &[i, piece] : tied)
      result[i] = sums[piece] / piece_diagonal[piece];
    for (std::size_t piece = 0; piece < piece_diagonal.size(); ++piece)
      sums.back() += square(sums[piece]) / piece_diagonal[piece];
    return sums.back();
  }

  void
  Corrections::make_consistent(Vector &residual) const
  {
    if (!holds_constants)
      return;
    const auto weight = [&](const unsigned int i) {
      return inverse_diagonal[i] > 0 ? 1 / inverse_diagonal[i] : 0;
    };
    double on_constant = 0;
    double total_weight = 0;
    for (unsigned int i = 0; i < space.n_owned(); ++i)
    {
      on_constant += residual[i];
      total_weight += weight(i);
    }
    total_weight = mpi::sum(total_weight, space.mesh.communicator);
    const double share =
      total_weight > 0 ? mpi::sum(on_constant, space.mesh.communicator) / total_weight : 0;
    for (unsigned int i = 0; i < space.n_owned(); ++i)
      residual[i] -= share * weight(i);
  }

  Descent::Descent(const Corrections &corrections, Vector right_hand_side)
    : corrections(corrections)
    , x(corrections.space.zero_vector())
    , residual(std::move(right_hand_side))
  {
    corrections.space.condense(residual);
    // Twice: if the form vanishes but for rounding, the first pass leaves as much as it finds.
    corrections.make_consistent(residual);
    corrections.make_consistent(residual);
    first_product = product = corrections.precondition(residual, direction);
  }

  void
  Descent::advance(const unsigned int n_steps, Vector &scratch)
  {
    const Space &space = corrections.space;
    for (unsigned int step = 0; step < n_steps && product > 1e-20 * first_product; ++step)
    {
      corrections.stiffness.apply(corrections.form, direction, scratch);
      const double curvature = space.dot(direction, scratch);
      // Without curvature, the direction is a constant that rounding has let in.
      if (!(curvature > 1e-12 * product))
        break;
      const double length = product / curvature;
      for (std::size_t i = 0; i < x.size(); ++i)
      {
        x[i] += length * direction[i];
        residual[i] -= length * scratch[i];
      }
      const double previous = std::exchange(product, corrections.precondition(residual, scratch));
      const double ratio = product / previous;
      for (std::size_t i = 0; i < x.size(); ++i)
        direction[i] = scratch[i] + ratio * direction[i];
    }
  }

  Vector
  Descent::finish()
  {
    residual = Vector();
    direction = Vector();
    return std::move(x);
  }
} // namespace midside
