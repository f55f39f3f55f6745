#!/usr/bin/env bash
# Command lines written against 0.1.0. They make their inputs in inputs/, and their outputs in files/.
set -euo pipefail
mkdir inputs files

raster() {  # NAME VALUE GEOTRANSFORM [CRS]: 11 by 9 pixels of one value
  echo "<VRTDataset rasterXSize='11' rasterYSize='9'>${4:+<SRS>$4</SRS>}<GeoTransform>$3</GeoTransform>
        <VRTRasterBand dataType='Float32' band='1'><Offset>$2</Offset></VRTRasterBand></VRTDataset>" >"inputs/$1"
}
fives() {  # COUNT NAME: little-endian float32
  for ((n = 0; n < $1; n++)); do printf '\x00\x00\xa0\x40'; done >"inputs/$2"
}
utm=499950,100,0,5000050,0,-100
raster utm.vrt 2000 $utm EPSG:32633
raster mask.vrt 1 $utm EPSG:32633
raster ground.vrt -150 $utm EPSG:32633
raster rotated.vrt 2000 -70,80,60,10,60,-80
fives 99 section.bin
fives 297 volume.bin
fives 125 turned.P.mod.buf
fives 50 flat.P.mod.buf
printf '5 5 5 0 0 0 2 2 2 VELOCITY FLOAT\nTRANSFORM  SIMPLE LatOrig 45 LongOrig 10 RotCW 30\n' >inputs/turned.P.mod.hdr
printf '2 5 5 0 0 0 2 2 2 VELOCITY FLOAT\nTRANSFORM  NONE\n' >inputs/flat.P.mod.hdr
printf '0 5 3 2.7\n3390 5 3 2.7\n' >inputs/mars.nd
printf '0 5 3 2.7\n6371 5 3 2.7\n' >inputs/earth.nd
printf 'name,x,z,origin_time\nA,0,0,0\nB,1000,0,0.01\n' >inputs/shots.csv
printf 'GTSRCE STA XYZ 0 0 0 0\n' >inputs/stations.in
section="-oo SIZE=11,9 -oo SPACING=100 -oo ORIGIN=0,0 -oo AXES=z,x -oo TYPE=float32 -oo ENDIAN=little
         -oo OFFSET=0 -oo POSITIVE=down -units xy=m -units z=m -units km/s -a_nodata -1 -b 1 inputs/section.bin"
cd files
ln -s ../inputs inputs
trap 'rm inputs' EXIT

# Models
ngspm model -q $section -p epsilon=22% -p delta=0.22 section.nc -co COMPRESS=DEFLATE -co ZLEVEL=4
ngspm model -q $section -p epsilon=0.22 -p delta=0.22 -of GTiff -ot Float64 section.tif
ngspm model -q -planar inputs/utm.vrt planar.tif
ngspm model -q -te 500150 4999250 500850 4999950 -tr 50 50 inputs/utm.vrt utm.nc
ngspm model -q inputs/rotated.vrt rotated.nc
ngspm model -q inputs/turned.P.mod.hdr turned.nc
ngspm model -q -te 0 2 -tr 0.1 -zrange 0 40 -dz 5 inputs/mars.nd mars.nc
ngspm model -q -te 10 45 10.4 45.4 -tr 0.1 -zrange 0 20 -dz 5 inputs/earth.nd volume.nc
ngspm model -q -oo SIZE=11,3,9 -oo SPACING=100 -oo ORIGIN=500000,4999500,0 -units xy=m -a_srs EPSG:32633 \
  -dem inputs/ground.vrt inputs/volume.bin ground.nc

# Maps
ngspm traveltime -q -source 0,0@1 -extra slowness -extra angles -isochrones isochrones.gpkg -interval 0.05 \
  -summary summary.json -threads 1 section.nc one.nc
ngspm traveltime -q -sources inputs/shots.csv -wave qP -threads ALL_CPUS section.nc many.nc
ngspm traveltime -q -sources inputs/shots.csv -method classic section.nc many.tif
ngspm traveltime -q -sources inputs/shots.csv -combine -method oum -max_time 0.15 section.nc first.tif
ngspm traveltime -q -points_srs EPSG:4326 --source=15,45.15 -t_srs EPSG:4326 inputs/utm.vrt degrees.tif
ngspm traveltime -q -source_mask inputs/mask.vrt -source_times inputs/mask.vrt inputs/utm.vrt fired.nc
ngspm traveltime -q -source 10,45,0 -wave S volume.nc shear.nc --config GDAL_CACHEMAX 64
ngspm traveltime -q -sources inputs/stations.in -of NonLinLoc -extra angles inputs/turned.P.mod.hdr turned
ngspm traveltime -q -sources inputs/stations.in -of NLL -phase Pn inputs/flat.P.mod.hdr flat

# Rays, descriptions and pictures
ngspm rays -q -source 0,0 -receiver 600,0 -receivers inputs/shots.csv -sensitivity slowness=matrix.mtx \
  section.nc rays.csv
ngspm rays -q -source 0,0 -receiver 600,400 section.nc rays.gpkg
ngspm rays -q -source 500000,5000000 -receiver 500600,4999200 -t_srs EPSG:4326 -of GeoJSON \
  -co WRITE_BBOX=YES -overwrite inputs/utm.vrt rays.geojson
ngspm info -json section.nc >info.json
ngspm plot -q -source B -model section.nc -rays rays.gpkg -interval 0.05 -title Section -size 300 many.nc ../many.png
ngspm plot -q -slice y=45 shear.nc ../shear.png
for word in --version --formats --help "info --help"; do ngspm $word >/dev/null; done
