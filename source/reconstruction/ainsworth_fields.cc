#include "reconstruction/ainsworth_fields.h"

namespace midside
{
  LocalVector
  AinsworthFields::tested(const std::vector<Sample> &samples) const
  {
    LocalVector on_modes{};
    for (const Sample &sample : samples)
      add(on_modes, sample.weight * sample.data[0], modes.values(sample.unit));
    return basis.to_shapes(on_modes);
  }

  CellFlux
  AinsworthFields::of_volume_residual(const std::vector<Sample> &r) const
  {
    CellFlux sigma;
    std::copy_n(tested(r).begin(), 4, sigma.through.begin());
    for (const Sample &sample : r)
      sigma.add_source(cell, sample.unit, -sample.weight * sample.data[0]);
    return sigma;
  }

  CellFlux
  AinsworthFields::of_edge_residual(const std::array<std::vector<Sample>, 4> &jump) const
  {
    CellFlux curl_chi;
    for (unsigned int e = 0; e < 4; ++e)
    {
      for (const Sample &sample : jump[e])
        curl_chi.add_trace(e, sample.along, sample.weight * sample.data[0]);
      const LocalVector against_shapes = tested(jump[e]);
      for (unsigned int k = 0; k < 4; ++k)
        curl_chi.through[k] -= against_shapes[k];
    }
    return curl_chi;
  }
} // namespace midside
