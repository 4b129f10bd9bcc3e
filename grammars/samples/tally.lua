#!/usr/bin/env lua5.4
--[[ Counts the words of a text,
     and prints the commonest. ]]

local Tally <const> = {}
Tally.__index = Tally

function Tally.new(...)
  local self = setmetatable({ counts = {}, total = 0 }, Tally)
  for _, word in ipairs { ... } do
    self:add(word)
  end
  return self
end

function Tally:add(word)
  self.counts[word], self.total = (self.counts[word] or 0) + 1, self.total + 1
end

local function ranked(counts)
  local words = {}
  for word in pairs(counts) do
    words[#words + 1] = word
  end
  table.sort(words, function(a, b)
    if counts[a] ~= counts[b] then
      return counts[a] > counts[b]
    elseif #a ~= #b then
      return #a < #b -- shorter first
    else
      return a < b
    end
  end)
  return words
end

local tally = Tally.new("the", 'end')
local text = [==[
the [[long]] bracket holds the text
]==]
for word in text:gmatch "%a+" do
  if word == "holds" then goto continue end
  tally:add(word:lower())
  ::continue::
end

local words, rank = ranked(tally.counts), 0
repeat
  rank = rank + 1
  local share = tally.counts[words[rank]] * 1e2 / tally.total
  print(("%d\t%s\t%.1f\u{2009}%%"):format(rank, words[rank], share))
until rank >= 0x3 or not words[rank + 1]
