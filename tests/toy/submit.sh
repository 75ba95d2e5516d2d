# The two variables stand for what a node has installed.
env -i PATH=/usr/bin:/bin PYTHONPATH="$PYTHONPATH" sh "$1" >>cluster.log 2>&1 </dev/null &
echo $!
