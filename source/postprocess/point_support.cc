#include "postprocess/point_support.h"

#include "geometry/edge_distance.h"

namespace midside
{
  namespace
  {
    class SupportFinder
    {
    public:
      SupportFinder(const PointLocation &location,
                    const CoarseMesh &mesh,
                    const Operator &op,
                    PointSupport &support)
        : location(location)
        , x0(location.point)
        , mesh(mesh)
        , op(op)
        , box(mesh.box())
        , size(std::hypot(box[0].width(), box[1].width()))
        , support(support)
      {}

      void
      run()
      {
        support.material_of.assign(mesh.regions.size(), no_index);
        if (!find_materials())
          return;
        choose_factors();
        for (const PointSupport::Material &material : support.materials)
        {
          // The ellipse t < 1 has the half-widths R (Q^-1)_ii^(1/2), where Q is the form.
          const Matrix2 widths = invert(material.form());
          limit_radius(half_width / std::sqrt(std::max(widths[0][0], widths[1][1])));
          keep_off_axis(material, std::sqrt(widths[0][0]));
        }
        keep_off_other_materials();
        look_at_boundaries();
        support.is_cut_off = largest_radius < infinity;
        support.radius = support.is_cut_off ? largest_radius : size;
      }

    private:
      /** A tangent would be hard to integrate around. */
      static constexpr double short_of_touching = 0.98;

      /** Halves the box around x0 until the formula is constant on it. */
      std::optional<Values>
      constant_nearby(const Formula &formula)
      {
        constexpr double smallest = 1e-6; // of the domain's size
        if (formula.is_constant())
          return formula.unchecked({});
        for (half_width = std::min(half_width, size); half_width > smallest * size; half_width /= 2)
        {
          const CellGeometry square = square_around(x0, half_width);
          if (const auto values = constant_values(formula, Subcell(square), Constancy::exact))
            return values;
        }
        return std::nullopt;
      }

      unsigned int
      material_with(const Matrix2 &diffusion) const
      {
        for (unsigned int m = 0; m < support.materials.size(); ++m)
          if (support.materials[m].diffusion == diffusion)
            return m;
        return no_index;
      }

      bool
      find_materials()
      {
        for (const PointLocation::Sector &sector : location.sectors)
        {
          const unsigned int region = mesh.cells[sector.cell].region;
          const std::optional<Values> a = constant_nearby(op.material[region]);
          if (!a || constant_nearby(op.lower_order[region]) != Values{})
          {
            support.obstacle = a ? PointObstacle::lower_order : PointObstacle::varying_diffusion;
            return false;
          }
          checked_eigenvalues(op.material[region], *a, x0);
          if (material_with(as_tensor(*a)) == no_index)
            support.materials.push_back({as_tensor(*a)});
          support.material_of[region] = material_with(as_tensor(*a));
        }
        // Regions that only have another name are no obstacle.
        for (unsigned int region = 0; region < mesh.regions.size(); ++region)
          if (op.material[region].is_constant() && op.lower_order[region].is_zero())
            support.material_of[region] =
              material_with(as_tensor(op.material[region].unchecked({})));
        return true;
      }

      /**
       * Goes from sector to sector, making t continuous on the ray between them. Whether that
       * closes after a full turn shows in keep_off_other_materials().
       */
      void
      choose_factors()
      {
        constexpr double same_ray = 1e-8;
        const auto material_in = [&](const PointLocation::Sector &sector) -> auto &
        {
          return support.materials[support.material_of[mesh.cells[sector.cell].region]];
        };
        PointSupport::Material &first = support.materials[0];
        first.factor = std::sqrt(determinant(first.diffusion));
        for (std::size_t pass = 1; pass < support.materials.size(); ++pass)
          for (const PointLocation::Sector &known : location.sectors)
            for (const PointLocation::Sector &next : location.sectors)
              for (const auto &[p, q] : {std::pair(known.to, next.from), {known.from, next.to}})
                if (PointSupport::Material &material = material_in(next);
                    material.factor == 0 && (p - q).norm() < same_ray)
                  material.factor =
                    (p * material_in(known).form() * p) / (p * invert(material.diffusion) * p);
      }

      void
      limit_radius(const double radius)
      {
        largest_radius = std::min(largest_radius, radius);
      }

      /** The ellipse t < 1 has the half-width @p reach R in x. */
      void
      keep_off_axis(const PointSupport::Material &material, const double reach)
      {
        constexpr double nearest = 0.2; // of x0's own distance from the axis
        const Matrix2 &a = material.diffusion;
        if (op.is_axisymmetric && x0[0] == 0 && (a[0][1] != 0 || a[0][0] != a[1][1]))
          support.obstacle = PointObstacle::tensor_on_axis;
        if (op.is_axisymmetric && box[0].low < nearest * x0[0])
          limit_radius((1 - nearest) * x0[0] / reach);
      }

      /** Whether t is continuous across an edge between two materials that touch x0. */
      bool
      is_continuous(const CellGeometry &cell,
                    const unsigned int edge,
                    const Matrix2 &own,
                    const Matrix2 &other) const
      {
        constexpr double to_rounding = 256 * epsilon;
        if ((own - other).norm() <= to_rounding * own.norm())
          return true;
        const Vector2 p = cell.edge(edge);
        return !cell.is_curved(edge) && passes_through(cell, edge, x0, location.rounding) &&
               std::abs(p * (own - other) * p) <= to_rounding * own.norm() * p.norm_square();
      }

      /** An edge that only continues the one on which x0 lies @p may_pass: it adds no detail. */
      void
      note_clearance(const CellGeometry &cell, const unsigned int edge, const bool may_pass)
      {
        if (const double distance = least_distance(cell, edge, x0);
            distance > location.rounding &&
            !(may_pass && passes_through(cell, edge, x0, location.rounding / 4)))
          support.clearance = std::min(support.clearance, distance);
      }

      /** Under a large alpha, the dual data alpha G would have a large oscillation. */
      void
      keep_off_strong_transfer(const CellGeometry &cell,
                               const unsigned int edge,
                               const unsigned int boundary,
                               const PointSupport::Material &material)
      {
        constexpr double strong = 1000; // alpha times the distance, over A
        const Point middle = cell.on_edge(edge, 0.5);
        const double alpha =
          op.robin_coefficient[boundary].unchecked({middle, cell.normal(edge, 0.5)})[0];
        const double distance = least_distance(cell, edge, x0, material.form());
        if (location.boundary_edges.empty() &&
            alpha * distance > strong * op.weight(middle) * material.diffusion.norm())
          limit_radius(short_of_touching * distance);
      }

      void
      look_at_boundaries()
      {
        for (const CoarseCell &cell : mesh.cells)
          for (unsigned int i = 0; i < cell.n_corners; ++i)
            if (const unsigned int boundary = cell.boundaries[i]; boundary != no_index)
            {
              const CellGeometry geometry = mesh.geometry(cell);
              note_clearance(geometry, cell.edge_number(i),
                             op.conditions[boundary] != Condition::dirichlet);
              if (const unsigned int m = support.material_of[cell.region];
                  m != no_index && op.conditions[boundary] == Condition::robin)
                keep_off_strong_transfer(geometry, cell.edge_number(i), boundary,
                                         support.materials[m]);
            }
      }

      void
      keep_off_other_materials()
      {
        const auto look_across = [&](const std::size_t side, const std::size_t other_side) {
          const CoarseCell &cell = mesh.cells[side / 4];
          const unsigned int own = support.material_of[cell.region];
          const unsigned int other = support.material_of[mesh.cells[other_side / 4].region];
          if (own == other || own == no_index)
            return;
          const CellGeometry geometry = mesh.geometry(cell);
          const unsigned int edge = cell.edge_number(side % 4);
          const Matrix2 form = support.materials[own].form();
          const bool may_cross =
            other != no_index &&
            is_continuous(geometry, edge, form, support.materials[other].form());
          note_clearance(geometry, edge, may_cross);
          if (may_cross)
            return;
          limit_radius(short_of_touching * least_distance(geometry, edge, x0, form));
          if (least_distance(geometry, edge, x0) <= location.rounding)
            support.obstacle = PointObstacle::unlike_tensors;
        };
        mesh.for_inner_edges([&](const std::size_t first, const std::size_t second) {
          look_across(first, second);
          look_across(second, first);
        });
      }

      const PointLocation &location;
      const Point x0;
      const CoarseMesh &mesh;
      const Operator &op;
      const Box box;
      const double size;
      PointSupport &support;
      /** Of a box around x0 on which the coefficients of the touching regions are constant. */
      double half_width = infinity;
      double largest_radius = infinity;
    };
  } // namespace

  PointSupport::PointSupport(const PointLocation &location,
                             const CoarseMesh &mesh,
                             const Operator &op)
  {
    SupportFinder(location, mesh, op, *this).run();
  }
} // namespace midside
