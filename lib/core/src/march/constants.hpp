// The march's constants. docs/theory.md derives each, or names the test that fails without it.
#pragma once

namespace ngspm::detail {

// Bands, in a node's quickest steps.

/// The source's own band is this wide, and every other is that times a power of two. It is no round
/// number, so that the times of a uniform medium do not fall on the bands' ends.
constexpr float kBandWidth = 0.4137F;

/// No node's band is wider than this.
constexpr float kWidestBand = 0.55F;

/// A node goes back to the queue if its time turns out this much later than its band's end.
constexpr float kLatest = 0.25F;

/// A key that is earlier by less than this is not queued.
constexpr double kWorthQueueing = 0.1;

/// A node with no foot on the first plane goes back if it is this much later than expected.
constexpr double kDoubt = 3e-4;

// What a front predicts at the far end of an edge.

/// An edge that takes more than this many of its node's quickest steps is long.
constexpr double kLongEdge = 2;

/// The angle in radians by which a ray may turn along a long edge.
constexpr double kTurning = 0.15;

/// A front that is predicted this share of an edge before an accepted node's time reopens it.
constexpr double kChallenge = 0.02;

// Nodes beside a jump.

/// A node is on a jump if a neighbour's step differs by this share. That makes it uneven, as does a
/// second front.
constexpr double kUneven = 0.05;

/// It is rough, and gets arcs from its diagonal neighbours, if one differs by this share.
constexpr double kRough = 0.25;

/// A ray counts as on a grid line or a diagonal within this angle, in radians.
constexpr double kLean = 5e-5;

/// Times that differ by less than this share are taken as equal.
constexpr double kTie = 2e-6;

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

/// How far a bend's slope may turn out of its cell, unless the node is on a jump.
constexpr double kOvershoot = 0.05;

// Arcs.

/// A rough node gets arcs from at most this many neighbours.
constexpr int kLeads = 2;

/// A neighbour gets one unless its straight ray is this many quickest steps later than the best.
constexpr double kHopeful = 0.2;

/// In flat cells, an arc starts across a long edge if the ray's dip is less than kSquare.
constexpr double kSquare = 0.3;

/// It does not if it would cross more rows than this.
constexpr double kMostRows = 16;

/// A ray over several planes is stray if its bend saves this many slowest steps, or it is as late.
constexpr double kAstray = 2e-3;

/// An arc has settled once its next change would save less than this share of its time.
constexpr double kSettled = 3e-4;

/// The most times that an arc is integrated.
constexpr int kArcRounds = 8;

// In a node's slowest steps.

/// By how much a trial ray must beat a ray straight from the source.
constexpr double kSeedPreference = 3e-4;

/// How long a node beside a surface waits for the neighbours that its ray lacks.
constexpr double kPatience = 1.5;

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
