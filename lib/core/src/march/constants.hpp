// The march's constants. docs/theory.md derives each, or names the test that fails without it.
#pragma once

namespace ngspm::detail {

// Bands, in a node's quickest steps.

/// A node joins a band once its key is this near to the least key.
constexpr float kBandWidth = 0.4F;

/// It goes back to the queue if its time turns out this much later than the least key.
constexpr float kLatest = 0.7F;

/// A key that is earlier by less than this is not queued.
constexpr double kWorthQueueing = 0.1;

/// A node with no foot on the first plane goes back if it is this much later than expected.
constexpr double kDoubt = 3e-4;

// Which trial rays a node gets.

/// The squared difference, (10 degrees)^2, by which two slownesses belong to different fronts.
constexpr double kApart = 0.03;

/// A second front gets a trial ray unless it is expected this many quickest steps after the first.
constexpr double kRivalMargin = 0.05;

/// An edge that beats the first trial ray by this many quickest steps gets one along it.
constexpr double kEdgeMargin = 1e-3;

/// The most rounds of further trial rays.
constexpr int kRounds = 4;

// One trial ray.

/// A ray goes back for at most the time of this many of its node's slowest steps.
constexpr double kWalkSteps = 3.5;

/// A Newton step that saves more than this share of the ray's time is checked by another ray.
constexpr double kTrustedGain = 5e-4;

/// So is one that descends by more than this share of the time at the foot. Close to a point source
/// the time is a cone, which no parabola follows to its tip.
constexpr double kTrustedDescent = 0.1;

/// A saving of less than this share of the ray's time is not worth another ray.
constexpr double kWorthATrial = 2e-5;

/// The front's curvature may cancel this share of the ray's own before it is left out.
constexpr double kMostFocusing = 0.5;

/// A bend that would save more than this share of the ray's time is no parabola, and fades.
constexpr double kGentleBend = 0.1;

/// How far an arc's slope may turn out of its cell.
constexpr double kOvershoot = 0.015;

// In a node's slowest steps.

/// By how much a trial ray must beat a ray straight from the source, or one through a polar cap.
constexpr double kSeedPreference = 3e-4;
constexpr double kPolarPreference = 0.05;

/// How far the front runs past the last wanted time, so that no wanted node lacks a foot.
constexpr double kOverrun = 4;

// Float32 rounds by up to 6e-8 of a value. These keep that from deciding anything.

/// The least key, so that a waiting source is told from an accepted one.
constexpr float kFirstKey = 1e-30F;

/// An edge reopens a node only if it beats its time by this share: five roundings.
constexpr double kReopening = 3e-7;

/// A ray with a smaller slope runs along its grid line.
constexpr double kNoSlope = 1e-5;

}  // namespace ngspm::detail
