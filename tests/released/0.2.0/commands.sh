#!/usr/bin/env bash
# Command lines written against 0.2.0. They make their inputs in inputs/, and their outputs in files/.
set -euo pipefail
mkdir inputs files

text() {  # NAME LINE...
  printf '%s\n' "${@:2}" >"inputs/$1"
}
fives() {  # COUNT NAME: big-endian float32
  for ((n = 0; n < $1; n++)); do printf '\x40\xa0\x00\x00'; done >"inputs/$2"
}
text rock.csv x_m,z_m,'vp(m/s)' {0..2000..100},{0..800..100},2000
text slower.csv x_m,z_m,dvp {0..2000..100},{0..800..100},-20
text utm.csv x_m,y_m,z_m,'vp(m/s)' {500000..504000..1000},{5000000..5004000..1000},{0..4000..1000},5000
text lower.csv x_m,z_m,'vp(m/s)' {0,2000},{'0,3000','800,3800'}
text ground.csv x,elevation 0,-50 2000,-50
text hill.csv x_m,y_m,elevation {500000,504000},{5000000,5004000},-500
text moho.csv x,depth 0,0.225 2000,0.225
text dipping.csv x,depth 0,400 2000,600
text earth.nd '0 5 3 2.7' '6371 5 3 2.7'
text tops.txt top_km,vp 0,4 10,8
text simulps.mod '1.0 3 3 3' '-10 0 10' '-10 0 10' '0 5 10' '0 0 0' $(printf '5.0 %.0s' {1..27})
text shots.txt '50 A 0' '50 B 2000'
text wells.csv name,x,z W1,0,100 W2,0,700 E1,800,100 E2,800,700
text named.csv source,receiver,time_ms,error W1,E1,320,1 W1,E2,400,1 W2,E1,400,1 W2,E2,320,1 W1,W2,240,1
text picks.csv source_x,source_z,receiver_x,receiver_z,phase,time 0,50,600,50,PmP,0.51 0,50,600,50,,0.6 \
  0,50,9000,50,,1
text line.sgt 4 '#x y' {0..300..100}' 0' 6 '#s g t/ms' '1 2 40' '1 3 80' '1 4 120' '4 3 40' '4 2 80' '4 1 120'
fives 125 big.P.mod.buf
fives 125 big.P.OLD.time.buf
text big.P.mod.hdr '5 5 5 0 0 0 2 2 2 VELOCITY FLOAT' 'TRANSFORM  NONE'
text big.P.OLD.time.hdr '5 5 5 0 0 0 2 2 2 TIME FLOAT' 'OLD 0 0 0' 'TRANSFORM  NONE'
text nlloc.in 'GTFILES inputs/big control P 1' 'GTMODE GRID3D ANGLES_NO' 'GTSRCE STA XYZ 0 0 0 0'
fives 50 flat.P.mod.buf
text flat.P.mod.hdr '2 5 5 0 0 0 2 2 2 VELOCITY FLOAT' 'TRANSFORM  SDC LatOrig 45 LongOrig 10 RotCW 0'
text flat.in 'TRANS SDC 45 10 0' 'GTSRCE STA LATLON 45 10 0 0'
text station.csv name,lon,lat,depth STA,10.1,45.1,0
shots="-sources inputs/shots.txt -point_columns z,name,x"
wells="-sources inputs/wells.csv -receivers inputs/wells.csv"
cd files
ln -s ../inputs inputs
trap 'rm inputs' EXIT

# Models
ngspm model -q -dem inputs/ground.csv -horizon moho=inputs/moho.csv -units moho=km -scale moho=2 \
  -p moho:vp=4000 -vpvs 2 inputs/rock.csv layers.nc
ngspm model -q -dem inputs/ground.csv -horizon moho=450 -p moho:vp=4000 inputs/rock.csv layers.tif
ngspm model -q -horizon floor=inputs/dipping.csv -p floor:vp=inputs/lower.csv -interpolation speed \
  inputs/rock.csv dipping.nc
ngspm model -q -dem inputs/hill.csv -horizon moho=2500 -p moho:vp=8000 inputs/utm.csv block.nc
ngspm model -q -te 0 60 -tr 2 -zrange 0 20 -dz 1 -oo LAYERS=constant inputs/tops.txt crust.nc
ngspm model -q -te 0 60 -tr 2 -zrange 0 20 -dz 1 -horizon none -interpolation slowness inputs/tops.txt plain.nc
ngspm model -q -reference inputs/rock.csv -interpolation cubic inputs/slower.csv slower.nc
ngspm model -q -te 10 45 10.2 45.2 -tr 0.05 -zrange 0 8 -dz 2 -oo RADIUS=6371 inputs/earth.nd volume.nc
ngspm model -q -oo CENTER=10,45,0 -tr 5 -dz 5 inputs/simulps.mod simulps.nc
ngspm info -json layers.nc >info.json

# Maps and stored tables
ngspm traveltime -q $shots -arrival Pg -arrival PmP -arrival Pn -arrival P,reflect=moho,S -summary summary.json \
  layers.nc arrivals.nc
ngspm traveltime -q -source 0 -arrival Pg -arrival PmP layers.nc arrivals.tif
window="-out_te 400 1600 -out_tr 200 -out_zrange 200 800 -out_dz 200"
for format in nc tif npy; do ngspm traveltime -q $shots $window inputs/rock.csv window.$format; done
ngspm traveltime -q $shots $window -of NPY -co AXES=z,x -co NODATA=-1 -max_time 0.6 -extra slowness \
  inputs/rock.csv axes.npy
ngspm traveltime -q $shots $window -of SEGY inputs/rock.csv window.sgy
ngspm traveltime -q $shots $window -of RSF inputs/rock.csv window.rsf
sed -i 's|in=".*/|in="|' window.rsf  # It names its samples by their whole path, and this folder may move.
ngspm traveltime -q -source 500000,5000000,0 -out_te 501000 5000000 504000 5004000 -out_tr 1500 2000 -out_dz 4000 \
  -extra slowness,angles inputs/utm.csv box.nc

# NonLinLoc's grids
ngspm traveltime -q -sources inputs/nlloc.in
ngspm traveltime -q -sources inputs/flat.in -oo ENDIAN=big -of NLL -extra angles inputs/flat.P.mod.hdr flat
ngspm traveltime -q -source 500000,5000000,0 -a_srs EPSG:32633 -of NLL inputs/utm.csv utm
ngspm traveltime -q -source 500000,5000000,0 -a_srs EPSG:32633 -of NLL -co TRANSFORM=NONE inputs/utm.csv none
for transform in LAMBERT TRANS_MERC AZIMUTHAL_EQUIDIST SDC SIMPLE,45,10,30; do
  ngspm traveltime -q -sources inputs/station.csv -arrival S -of NLL -co TRANSFORM=$transform -co STEP=2 \
    volume.nc ${transform%%,*}
done

# Rays and look-ups
ngspm rays -q -source 0 -receiver 600 -arrival PmP -arrival SmS layers.nc rays.csv
ngspm rays -q -picks inputs/picks.csv -wave S layers.nc picks.csv
ngspm rays -q -outside inputs/earth.nd -source 10.1,45.1,100 -receiver 10.1,45.1,0 volume.nc distant.csv
ngspm sample -q -source A -arrival PmP -receiver 800,250 -receiver 9000,0 arrivals.nc samples.csv
ngspm sample -receivers inputs/shots.txt -point_columns z,name,x -arrival Pg arrivals.tif >shots.csv
ngspm sample -q -points_srs EPSG:4326 -receiver 10.1,45.1,6 LAMBERT below.csv
ngspm sample -q -overwrite -oo ENDIAN=big -receiver 4,4,4 inputs/big.P.OLD.time.hdr big.csv

# Tomography
ngspm gradient -q -picks inputs/named.csv $wells -error 0.01 -for vp,slowness -threads 1 inputs/rock.csv gradient.nc
ngspm invert -q $wells -start inputs/rock.csv -for vp -smoothing vp=2,z=0.5 -bounds vp=1000, -robust \
  -coarsen 2 -iterations 20 -residuals residuals.csv -checkerboard 400 inputs/named.csv inverted.nc
ngspm invert -q $wells -start inputs/rock.csv -damping 0.01 -coarsen 4 2 -checkerboard 800 400 \
  inputs/named.csv damped.nc
ngspm invert -q -error 0.001 -iterations 0 -threads 1 -interpolation speed -tr 20 -dz 20 inputs/line.sgt start.nc
ngspm plot -q -plain -size 300 inverted.nc ../plain.png
ngspm plot -q -picks inputs/named.csv $wells -source W1 -wave P -size 300 inverted.nc ../picks.png
for verb in sample gradient invert; do ngspm $verb --help >/dev/null; done
