-- A collection truck, as changes to the car profile that comes with OSRM.
-- LUA_PATH names that profile's folder; TRUCK_WEIGHT_T, TRUCK_HEIGHT_M and TRUCK_WIDTH_M give the size.

local car = require("car")
local Measure = require("lib/measure")

local weight_kg = tonumber(os.getenv("TRUCK_WEIGHT_T")) * 1000
local height_m = tonumber(os.getenv("TRUCK_HEIGHT_M"))
local width_m = tonumber(os.getenv("TRUCK_WIDTH_M"))
local category = weight_kg > 3500 and "hgv" or "goods"
local SHORT_TON = 0.90718474

local function setup()
  local profile = car.setup()
  table.insert(profile.access_tags_hierarchy, 1, category)
  table.insert(profile.restrictions, 1, category)
  profile.vehicle_height = height_m
  profile.vehicle_width = width_m - 0.001 -- the car profile bars a vehicle that is exactly at the limit
  profile.vehicle_weight = 0 -- see weight_limit(), which also knows limits for trucks only, and exemptions
  profile.vehicle_max_speed = 80
  profile.service_access_tag_blacklist = Set {} -- bins stand on private service roads, where a car may not stop
  profile.excludable = Sequence {} -- each class would be contracted as a graph of its own
  return profile
end

local function kilograms(text)
  local kg = Measure.get_max_weight(text)
  return kg and text:match("%d%s*st$") and kg * SHORT_TON or kg
end

-- Whether the truck is too heavy, and if so whether it may still enter to reach an address.
local function weight_limit(element, direction)
  local too_heavy, exempt = false, true
  for _, key in ipairs { "maxweight", "maxweightrating", "maxweight:" .. category, "maxweightrating:" .. category } do
    local limit_kg = kilograms(element:get_value_by_key(key .. ":" .. direction) or element:get_value_by_key(key))
    if limit_kg and limit_kg < weight_kg then
      local condition = element:get_value_by_key(key .. ":conditional") or ""
      too_heavy = true
      exempt = exempt and (condition:match("none%s*@[%s(]*destination") or condition:match("none%s*@[%s(]*delivery"))
    end
  end
  return too_heavy, exempt
end

local function too_large(element, key, size_m)
  local text = element:get_value_by_key(key .. ":physical") or element:get_value_by_key(key)
  local limit_m = text and Measure.parse_value_meters(text)
  return limit_m and limit_m < size_m
end

local function process_node(profile, node, result, relations)
  car.process_node(profile, node, result, relations)
  local too_heavy, exempt = weight_limit(node, "forward")
  if (too_heavy and not exempt) or too_large(node, "maxheight", height_m) or too_large(node, "maxwidth", width_m) then
    obstacle_map:add(node, Obstacle.new(obstacle_type.barrier))
  end
end

local function process_way(profile, way, result, relations)
  car.process_way(profile, way, result, relations)
  if result.forward_speed <= 0 and result.backward_speed <= 0 and result.duration <= 0 then
    return
  end
  local mean_kmh = tonumber(way:get_value_by_key("wasteroute:speed") or "") -- from a street layer
  for _, direction in ipairs { "forward", "backward" } do
    local too_heavy, exempt = weight_limit(way, direction)
    if too_heavy and exempt then
      result[direction .. "_restricted"] = true
    elseif too_heavy then
      result[direction .. "_mode"] = mode.inaccessible
    end
    if mean_kmh then
      result[direction .. "_speed"] = mean_kmh
      result[direction .. "_rate"] = mean_kmh / 3.6
    end
  end
  -- No bin is lifted from a motorway, or from the tunnel below it.
  local highway = way:get_value_by_key("highway") or ""
  if highway:match("^motorway") or way:get_value_by_key("tunnel") == "yes" then
    result.is_startpoint = false
  end
end

return { setup = setup, process_node = process_node, process_way = process_way, process_turn = car.process_turn }
