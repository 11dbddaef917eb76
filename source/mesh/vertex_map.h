#pragma once

#include "formula/formula.h"
#include "formula/parser.h"
#include "mesh/coarse_mesh.h"

#include <midside/mesh/mesh_parameters.h>

#include <optional>

namespace midside
{
  /** The keys Transformation and Distortion. */
  class VertexMap
  {
  public:
    VertexMap(const MeshParameters &parameters, const Vocabulary &constants);

    bool
    moves() const
    {
      return transformation || distortion > 0;
    }

    bool
    transforms() const
    {
      return transformation.has_value();
    }

    /** Curved edges are transformed too, and straight ones stay straight. An InputError if a cell
     * comes out non-convex, or on top of another. */
    CoarseMesh
    operator()(CoarseMesh mesh) const;

  private:
    void
    transform(CoarseMesh &mesh) const;
    void
    distort(CoarseMesh &mesh) const;
    Point
    image_of(const Point &x) const;
    void
    transform_bends(CoarseMesh &mesh) const;

    std::optional<Formula> transformation;
    double distortion;
    unsigned int seed;
  };
} // namespace midside
